"""The four reductions to circuits of gates: abpd, abed, abps and abes."""
