"""Satellite products: what their metadata says about their bands."""
