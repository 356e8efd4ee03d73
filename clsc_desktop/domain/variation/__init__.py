"""Ways in which the figures may differ from the tables: levers, ranges and confidences."""
