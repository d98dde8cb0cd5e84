"""The levels of the four variants: their verification, their solving and their certificates."""
