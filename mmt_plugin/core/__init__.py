"""Numerics: arrays in, arrays out. Images are (bands, rows, columns), with NaN for no data."""
