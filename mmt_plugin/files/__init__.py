"""Rasters, vectors and text on disk: open, align, and write safely."""
