"""Two failures that are dangerous in one order only, under tests at a fixed interval."""
