"""Scenario files, tables, map files and links."""
