"""Layers that are ready to fuse."""
