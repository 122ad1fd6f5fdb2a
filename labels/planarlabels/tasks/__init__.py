"""The `compact` build as independent tasks, which threads or a Dask cluster run to the same bytes."""
