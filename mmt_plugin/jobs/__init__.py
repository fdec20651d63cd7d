"""File-to-file jobs: fit a small model once, then map it over tiles."""
