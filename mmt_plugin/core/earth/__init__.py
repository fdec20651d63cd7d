"""Places on the globe: swaths, and the sun."""
