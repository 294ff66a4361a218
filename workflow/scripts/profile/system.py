"""The bar's accelerance FRFs."""

import numpy as np

from prank import Channel, Dataset
from prank.models import superpose
from workflow.scripts.common.results import Settings
from workflow.scripts.profile.solid import Solid

RIGID_MODES = 6
STAMP, UNIT = "Simulated stand-in for the paper's aluminium profile", "m/(N s²)"


def direction_code(direction: str) -> int:
    """ "-z" is −3, as in UFF."""
    return int(f"{direction[0]}{' xyz'.index(direction[1])}")


def reference(settings: Settings) -> Dataset:
    solid = Solid.box(settings["size"], settings["elements"], **settings["material"])
    natural, shapes = solid.modes(settings["modes"])
    natural[:RIGID_MODES] = 0
    sensors, impacts = settings["sensors"], settings["impacts"]
    ways = np.array([direction_code(impact["direction"]) for impact in impacts])
    hit = solid.at(np.array([impact["at"] for impact in impacts]), shapes)
    forced = np.sign(ways)[:, None] * hit[np.arange(len(ways)), np.abs(ways) - 1]
    sensed = solid.at(np.array(sensors), shapes).reshape(-1, len(natural))
    hertz = settings["step_hz"] * np.arange(round(settings["max_hz"] / settings["step_hz"]) + 1)
    return Dataset(
        superpose(
            sensed, forced, natural, settings["damping"], 2 * np.pi * hertz, accelerance=True
        ),
        hertz,
        tuple(
            Channel("", n + 1, way, "m/s²", 12) for n in range(len(sensors)) for way in (1, 2, 3)
        ),
        tuple(Channel("", 101 + n, int(way), "N", 13) for n, way in enumerate(ways)),
        metadata={"origin": "simulated stand-in", "modes_hz": natural / (2 * np.pi)},
    )
