"""Images that are computed a window at a time. Nothing here knows of files."""
