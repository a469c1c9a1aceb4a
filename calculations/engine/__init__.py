"""The mathematics. Free of Django, and of all I/O but a decision diagram's scratch file."""
