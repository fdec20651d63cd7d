"""What the inputs are. Only `sizes`, `reading` and most of `sources` need GDAL."""
