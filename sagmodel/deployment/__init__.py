"""Plans in whole sensors: the best fixed one, a random one, and what each guarantees."""
