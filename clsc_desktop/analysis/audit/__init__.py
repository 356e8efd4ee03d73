"""Checks by arithmetic alone: that a plan keeps every rule, or that no plan can."""
