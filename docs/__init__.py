"""The manual. Its pages are Markdown, and `_tools` builds the site."""
