"""What keeps the gadget prover honest: an integrator of its model, random gadgets, and mutated ones."""
