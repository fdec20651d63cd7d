"""Spectra: components, endmembers, responses and Planck's law."""
