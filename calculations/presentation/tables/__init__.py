"""The tables of results, as text."""
