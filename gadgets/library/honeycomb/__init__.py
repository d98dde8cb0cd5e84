"""The gadgets of the NP-hardness proof: cells of a honeycomb, with variables above and clauses below."""
