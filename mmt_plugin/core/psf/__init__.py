"""Stage 2: the MI's point spread function, and where its pixels really look."""
