"""The REST routes of projects, parts and items, and what all routes share."""
