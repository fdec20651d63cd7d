"""A scene's files as images: decoded, masked, joined and aligned."""
