"""Presentation of results: plain text, and one self-contained page."""
