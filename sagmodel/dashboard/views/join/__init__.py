"""The join page: a student's phone in a class."""
