"""The classes that are being taught on this server."""

from sagmodel.classroom.registry import Registry

CLASSES = Registry()
