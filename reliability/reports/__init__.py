"""The calculation document, and the tables and diagrams of a run for other documentation tools."""
