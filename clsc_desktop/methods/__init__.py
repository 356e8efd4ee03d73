"""Turns what a planner asks into questions to the solver, and its answers into results."""
