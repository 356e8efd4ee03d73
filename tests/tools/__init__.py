"""Scripts that keep the docs current."""
