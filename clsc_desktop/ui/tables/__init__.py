"""The table editors, and read-only tables of results."""
