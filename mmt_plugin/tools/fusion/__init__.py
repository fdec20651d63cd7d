"""From two images to a fused one in one step."""
