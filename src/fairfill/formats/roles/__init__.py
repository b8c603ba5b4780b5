"""Stage 2: a role for every row and column, from its heading and its contents together."""
