"""What each customer and product costs, when the costs follow the goods."""
