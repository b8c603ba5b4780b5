"""Stage 3: what the cells of preferences mean, and which way is better."""
