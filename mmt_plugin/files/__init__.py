"""Rasters, vectors and text on disk: open, warp, and write safely."""
