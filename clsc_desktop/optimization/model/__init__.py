"""What is true: the rules, the money and the questions. Nothing here solves."""
