"""The vocabulary: names and decimals at the edge, indices and integers within."""
