"""Importing in the window: the questions, and the assistant for any layout."""
