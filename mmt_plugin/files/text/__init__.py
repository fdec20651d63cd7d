"""CSV tables, spectral libraries and dates."""
