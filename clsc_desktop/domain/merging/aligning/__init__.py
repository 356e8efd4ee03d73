"""Brings the files to the same units, periods, settings and names of items."""
