"""Heuristics. They only propose, and prove nothing when they fail."""
