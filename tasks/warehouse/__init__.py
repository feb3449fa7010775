"""Store the data folder's files in DuckDB, check them, and select an edition."""
