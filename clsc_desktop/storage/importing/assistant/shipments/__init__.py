"""Lists of shipments or order lines: what their columns are, and the tables that they sum to."""
