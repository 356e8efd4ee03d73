"""The product beside the textbook formulation. docs/speed.md has the method and the figures."""
