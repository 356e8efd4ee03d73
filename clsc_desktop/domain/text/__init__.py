"""Text as people write and read it: numbers, units, periods and sentences."""
