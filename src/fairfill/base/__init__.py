"""Errors, limits, time, exact numbers and wording: what every other layer leans on."""
