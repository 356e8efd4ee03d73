"""Runs the studies, each of which takes many plans."""
