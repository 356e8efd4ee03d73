"""From sheets as people keep them to the clean tables.

`workbook` runs the stages: find the tables, read their rows, and settle their values.
"""
