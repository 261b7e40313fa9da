"""This is a package so that its tests can share a browser and servers, which end after them."""
