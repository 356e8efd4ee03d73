"""The actors' side of a compromise: weights, satisfaction, floors and the dialogue."""
