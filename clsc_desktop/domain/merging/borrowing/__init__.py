"""Fills a gap in one company's file with the figures of another, if the planner agrees."""
