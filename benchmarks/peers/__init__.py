"""Scripts for the peers' own environment. Each reads a workload as JSON, and prints its answers and its seconds."""
