"""What is on the ground."""
