"""Fault trees, on the structure engine. In their graphs, true means that the event has occurred."""
