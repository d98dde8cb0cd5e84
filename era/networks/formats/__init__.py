"""The formats of network files: our own, and those of GQR, SparQ and qualreas."""
