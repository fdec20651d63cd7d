"""The one sharpening behind every job, and what it says of its own result."""
