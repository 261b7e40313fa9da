"""The round page: the lecturer's projector in a class."""
