"""File to file. A folder a feature, in which `options.py` declares its jobs and their help."""
