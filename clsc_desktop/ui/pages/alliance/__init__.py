"""The Alliance page and its tabs."""
