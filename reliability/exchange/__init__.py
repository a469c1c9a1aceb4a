"""Projects in and out of files."""
