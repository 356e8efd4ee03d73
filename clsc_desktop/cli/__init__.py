"""The `clsc` command."""
