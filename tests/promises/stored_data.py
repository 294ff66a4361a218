"""What each release was given to write the files in its folder, which are never written again."""

from pathlib import Path

import numpy as np

from prank import Channel, Dataset

RELEASES = [Path(__file__).parent / name for name in ("9087dca", "d35ac78", "b93b4fd")]
OUTPUTS = (
    Channel("", 11, 3, "m/s2", 12),
    Channel("Träger links", 12, -1, "g", 12),
    Channel("laser", 0, 0, "mm/s", 11),
)
INPUTS = (Channel("", 1, 3, "N", 13), Channel("shaker", 2, -2, "N", 13))
PAIRS = ((0, 0), (2, 1), (1, 0), (0, 1), (2, 0))  # out of order, and one is missing
UNITS_SET = ["         1SI - mks (Newton)         2", "  1.0D+00  1.0D+00  1.0D+00", "  2.7315D+02"]
METADATA = {
    "titles": [f"Run {k}\nleft wing" for k in range(5)],
    "uff_units": UNITS_SET,
    "settings": {"band": [10, 13.5], "method": "hip"},
    "warnings": ["µ is kept"],
}
_values = np.arange(1, 49).reshape(3, 2, 8) / 7
_values[1, 1] = 0
DATASETS = {
    "frfs": Dataset(_values * (1 - 2j), 10 + np.arange(8) / 2, OUTPUTS, INPUTS, PAIRS, METADATA),
    "signals": Dataset(np.sin(_values[:, :1]), np.arange(8) / 64, OUTPUTS, (Channel(),)),
}
