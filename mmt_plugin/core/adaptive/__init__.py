"""Stages 3 and 4 of the adaptive method."""
