"""The checkers of evidence. None of them imports a solver, a file reader or the simulator."""
