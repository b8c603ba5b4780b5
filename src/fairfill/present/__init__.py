"""From an outcome to words, tables and pages."""
