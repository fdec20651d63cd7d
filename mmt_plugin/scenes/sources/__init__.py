"""Each lists one form of input as scenes, from names, metadata and headers."""
