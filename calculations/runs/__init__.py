"""The life of a run: its snapshot, the jobs that calculate it, and its stored results."""
