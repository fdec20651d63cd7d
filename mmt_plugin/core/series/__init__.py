"""The numerics of a time series: smoothing, a date's PSF, and the regression of its change."""
