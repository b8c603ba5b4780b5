"""Stage 4: each shape of table to a document."""
