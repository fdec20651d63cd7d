"""Each of the four stages as a job of its own, with rasters between them."""
