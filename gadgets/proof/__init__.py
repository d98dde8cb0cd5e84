"""Proves a gadget's contract over its whole envelopes, in a model of discs among fixed shapes."""
