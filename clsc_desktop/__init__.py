"""CLSC Desktop."""
