"""What to do when the first answer is not good enough."""
