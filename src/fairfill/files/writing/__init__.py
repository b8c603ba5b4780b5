"""Results and instances as JSON, CSV and xlsx. Text always stays text."""
