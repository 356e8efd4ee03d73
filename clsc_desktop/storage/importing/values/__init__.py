"""Turns the rows' text into cells: numbers, units, names, periods and positions."""
