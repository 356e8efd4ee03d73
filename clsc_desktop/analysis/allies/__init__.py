"""What working together is worth, and who pays whom."""
