"""Requests, progress events and the solver process. No Qt."""
