"""The pages on the navigation rail."""
