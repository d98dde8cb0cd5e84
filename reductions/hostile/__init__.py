"""Hostile play: a search of the launch space, and of sequences of shots, for ways to cheat a level."""
