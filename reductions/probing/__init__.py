"""What is done to a level in physics. Nothing here judges it."""
