"""Typed descriptions of what engineers enter, with every rule on it. Free of Django."""
