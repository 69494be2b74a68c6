"""Runs the parts of a large job on every core, or on a Dask cluster."""
