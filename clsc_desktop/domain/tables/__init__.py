"""The data as typed: the schema, its immutable rows, and the edits that make new ones."""
