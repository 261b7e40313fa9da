"""A class that plays one side of a game together, round after round."""
