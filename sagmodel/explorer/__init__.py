"""The explorer: many games, solved beforehand, behind the sliders of one HTML file."""
