"""Places for depots anywhere on the sphere. Heuristics on arrays, which need no model."""
