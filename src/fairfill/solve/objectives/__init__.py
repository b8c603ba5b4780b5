"""The best completion among those that meet a requirement."""
