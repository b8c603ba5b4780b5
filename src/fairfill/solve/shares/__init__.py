"""Maximin shares: closed forms where the paper has them, and bounds with search elsewhere."""
