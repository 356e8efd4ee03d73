"""The picture of the recipes, and where its parts go."""
