"""Stage 3 of the published methods: least squares in a moving window."""
