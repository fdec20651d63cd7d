"""Open the two sides of a series, on common grids and with the same bands."""
