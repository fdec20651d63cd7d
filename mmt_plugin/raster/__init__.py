"""Rasters through GDAL: open, align, mask, read a window, write safely."""
