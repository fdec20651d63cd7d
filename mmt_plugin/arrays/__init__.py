"""Fusion of arrays in memory. It needs numpy and scipy, and no GDAL."""
