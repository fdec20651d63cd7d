"""A fine image for every coarse date."""
