"""DRAT proofs: their files, and their trimming to LRAT. No verdict rests on this: the hints are checked."""
