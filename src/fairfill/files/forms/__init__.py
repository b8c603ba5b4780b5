"""Asking each person for their values in private, and merging the replies."""
