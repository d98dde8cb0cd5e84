"""The reduction from CNF-SAT to a honeycomb of crossing tunnels."""
