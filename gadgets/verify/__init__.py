"""Holds a gadget to its contract by simulation. It knows no gadget by name."""
