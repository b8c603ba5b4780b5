"""Stage 1: bytes to cells, as a person sees them."""
