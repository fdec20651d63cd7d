"""Everything behind the algorithms: numerics, raster handling, jobs and their front ends."""
