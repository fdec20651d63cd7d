"""Readers of the files that describe a download or hold its layers. Each gives a Download."""
