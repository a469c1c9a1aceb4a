"""What is derived from a project: requirements, runs and their results."""
