"""The five steps to a compromise."""
