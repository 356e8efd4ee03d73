"""The Results page and its tabs."""
