"""Change a scenario, and bring along whatever depends on the change."""
