"""Writes to what this app stores, through the write path of `components.services`."""
