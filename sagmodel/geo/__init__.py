"""Real places: where a map's cells lie, and the coast among them."""
