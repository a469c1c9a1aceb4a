"""Step 3: from raw probabilities to the figures, rankings and warnings of each item."""
