"""Files in and files out. Readers produce a `Draft`, and say how they understood the file."""
