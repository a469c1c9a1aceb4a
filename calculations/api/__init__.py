"""The REST routes of requirements, runs and results."""
