"""Workbooks and CSV files that the product writes."""
