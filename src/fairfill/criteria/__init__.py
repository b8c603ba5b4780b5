"""Each definition once, exact, with witnesses: the judge of every answer."""
