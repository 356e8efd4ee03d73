"""Fuzzy AHP, satisfaction, the audit and a plan's figures. Nothing here solves."""
