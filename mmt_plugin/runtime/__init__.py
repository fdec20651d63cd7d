"""How a job is declared and run: options, progress, threads and Dask."""
