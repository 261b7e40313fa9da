"""Files, links and reports."""
