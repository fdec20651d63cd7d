"""Cross-calibration and hyperspectral fusion (Yokoya et al. 2013)."""
