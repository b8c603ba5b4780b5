"""Reasons and witnesses that a person can check, in the names that the user gave."""
