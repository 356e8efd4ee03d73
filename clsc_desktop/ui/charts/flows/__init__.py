"""The flow diagram and the map."""
