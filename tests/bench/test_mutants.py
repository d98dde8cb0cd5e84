"""The quick form of the mutation tester. `make experiments ONLY=mutants` runs the long one."""
