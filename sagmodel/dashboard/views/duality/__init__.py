"""The Duality page."""
