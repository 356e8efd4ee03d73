"""Whether the model reproduces what was paid, and what a plan saves against that."""
