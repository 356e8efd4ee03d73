"""The Risk page and its tab for the ranges."""
