"""Stage 1: clusters of the CI's pixels, and each pixel's share in them."""
