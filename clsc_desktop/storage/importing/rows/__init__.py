"""Reads a found table's rows as text, without totals, notes and what is switched off."""
