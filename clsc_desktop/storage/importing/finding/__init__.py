"""Finds the tables: which sheet holds which, where its header is, and what that names."""
