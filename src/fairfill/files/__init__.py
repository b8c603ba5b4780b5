"""From files to an instance, and from rows to files."""
