"""Statistics of a series in time."""
