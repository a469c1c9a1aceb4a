"""Keeping an installation: its health, backups and old runs."""
