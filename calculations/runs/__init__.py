"""The life of a run. The database is the queue; Redis only wakes workers, so losing it loses no run."""
