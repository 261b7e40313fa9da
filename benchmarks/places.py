"""The time to turn a coast into a 41×41 map, with the search for closed channels."""

import time

from benchmarks.verdicts import verdict, verdicts_header
from sagmodel.geo.channels import closed_channels
from sagmodel.geo.coordinates import Position
from sagmodel.geo.lattice import Lattice
from sagmodel.geo.places import new_game

PLACES = {
    "Gibraltar, with loading the coastline": (35.95, -5.6, 2),
    "Fiji": (-16.7, 180, 3),
    "Lake Superior": (47.7, -87.5, 15),
    "Norway": (63, 10, 30),
    "the Arctic": (90, 0, 100),
}


def main() -> None:
    """Print the measurements beside their target."""
    verdicts_header()
    for name, (latitude, longitude, cell_km) in PLACES.items():
        lattice = Lattice(Position(latitude, longitude), cell_km, "grid", 41, 41)
        began = time.perf_counter()
        closed_channels(new_game(lattice, 10, "sea"))
        seconds = time.perf_counter() - began
        verdict(name, f"{seconds:.2f} s", "under 1 s", seconds < 1)


if __name__ == "__main__":
    main()
