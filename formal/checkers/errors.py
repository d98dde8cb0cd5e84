"""What a checker raises. It stands apart, so that no checker has to import another."""


class InvalidProof(Exception):
    """The proof does not show what it was offered for. The claim itself may still be true."""
