"""Run the pieces of a job on threads or on Dask."""
