"""Searches that settle the question either way, given time."""
