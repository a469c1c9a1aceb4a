"""Typed descriptions of requirements and of the whole project file. Free of Django."""
