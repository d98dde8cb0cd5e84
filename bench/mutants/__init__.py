"""A seeded mutation tester for the verifier, in the manner of CaDiCaL's mobical.

It edits stock levels of every variant (`edits`), searches each mutant for a game that differs from its
problem (`search`), and holds the verdicts to what it found (`trial`).
"""
