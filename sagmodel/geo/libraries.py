"""The geographic libraries, each loaded at its first use, so that other games pay nothing."""

from importlib import import_module
from typing import Any

from sagmodel.errors import ScenarioError


class MissingLibraryError(ScenarioError):
    """A geographic library has no wheel for this machine, or does not load."""


class _OnDemand:
    def __init__(self, name: str, purpose: str) -> None:
        self._name, self._purpose = name, purpose

    def __getattr__(self, attribute: str) -> Any:
        if attribute.startswith("__"):  # Tools that inspect a module must not load anything.
            raise AttributeError(attribute)
        try:
            return getattr(import_module(self._name), attribute)
        except ImportError:
            raise MissingLibraryError(
                f"place: {self._purpose} needs the package {self._name}, which is not available "
                "here. On macOS 14 or older, use Python 3.12."
            ) from None


shapely: Any = _OnDemand("shapely", "a coastline")
pyproj: Any = _OnDemand("pyproj", "a position")
rasterio: Any = _OnDemand("rasterio", "a GeoTIFF")
shapefile: Any = _OnDemand("shapefile", "a shapefile")
