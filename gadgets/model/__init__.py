"""What a gadget is: geometry, ports with envelopes, and a state machine; and its file."""
