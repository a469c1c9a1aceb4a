"""Step 2: the graph compiled once, and evaluated with the data of the elements."""
