"""Rasters through GDAL."""
