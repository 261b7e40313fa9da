"""The scripts that build the manual, and make its pictures and generated pages."""
