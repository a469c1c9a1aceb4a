"""Exact probabilities of Boolean structures over independent events.

A `Graph` of gates is compiled once into a `Circuit` of flat arrays, which is then cheap to evaluate
for any event data, forward for probabilities and backward for importance.
"""
