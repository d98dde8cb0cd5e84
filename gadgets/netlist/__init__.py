"""Networks of gadgets: from a netlist to a level, and from a level back to a netlist."""
