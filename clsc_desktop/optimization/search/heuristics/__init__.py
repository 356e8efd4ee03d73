"""Ways to find good plans. They prove nothing, and may not import what sets a bound."""
