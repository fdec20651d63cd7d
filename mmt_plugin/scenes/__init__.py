"""What the inputs are. The modules here need no GDAL; `sources` and `reading` do."""
