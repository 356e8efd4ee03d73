"""What becomes of the returns: each processor's balance, the weight's ends, and idle recipes."""
