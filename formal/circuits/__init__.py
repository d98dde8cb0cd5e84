"""Circuits of gates: netlists, what they do, and who wins them."""
