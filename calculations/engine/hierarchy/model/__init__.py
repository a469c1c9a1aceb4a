"""Step 1: the hierarchy as a Boolean graph over its elements."""
