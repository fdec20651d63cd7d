"""Self-contained HTML pages. Plain numpy and text, so they need no plotting package."""
