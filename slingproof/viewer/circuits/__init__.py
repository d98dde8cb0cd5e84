"""What a page needs to explain a level that is a circuit of gates."""
