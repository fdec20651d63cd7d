"""Where rasters lie, and how they are laid over one another."""
