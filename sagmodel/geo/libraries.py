"""The geographic libraries, each loaded at its first use, so that other games pay nothing."""

from typing import Any

from sagmodel._util.lazy import OnDemand
from sagmodel.errors import ScenarioError


class MissingLibraryError(ScenarioError):
    """A geographic library has no wheel for this machine, or does not load."""


def _library(name: str, purpose: str) -> Any:
    cause = f"place: {purpose} needs the package {name}, which is not available here."
    return OnDemand(name, MissingLibraryError(f"{cause} On macOS 14 or older, use Python 3.12."))


shapely = _library("shapely", "a coastline")
pyproj = _library("pyproj", "a position")
rasterio = _library("rasterio", "a GeoTIFF")
shapefile = _library("shapefile", "a shapefile")
_pyfive = _library("pyfive", "a NetCDF file")
