"""Labels and answers as tables: CSV, Parquet, SQLite and PostgreSQL."""
