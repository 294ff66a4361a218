"""What the page holds of the modes, as plain values."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...data import Pair
from ...modal import FoundModes, describe_notes, hertz, mac, table_headings
from ..plots import MODE_COLOURS, mean_magnitude
from ..scene import describe_source, mode_marks, mode_names, scene_of
from .packing import encoded

REACH, FEWEST_LINES = 8, 12  # half-widths and lines that are shown to either side of a mode
KEPT_OFFSETS = (0, 1, 2, 0.5, 4, 1.5, 3, 0.25, 6, 0.75)  # half-widths from a mode, the best first


def lines_of_modes(modes: FoundModes) -> list[int]:
    """List the lines that a thinned page needs to show each peak, the most needed first."""
    offsets = np.outer(KEPT_OFFSETS, [-1, 1]).reshape(-1, 1)
    places = modes.frequency + offsets * _half_widths(modes, fewest_lines=2)
    axis = modes.dataset.abscissa
    return np.interp(places.ravel(), axis, np.arange(len(axis))).round().astype(int).tolist()


def modes_content(modes: FoundModes, pairs: Sequence[Pair]) -> dict[str, Any]:
    """Pack the table, the shapes, the diagram and the MAC. `pairs` are the page's responses."""
    dataset, scene = modes.dataset, scene_of(modes)
    reach = REACH * _half_widths(modes, FEWEST_LINES / REACH)
    bands = np.clip(modes.frequency + [[-1], [1]] * reach, *dataset.abscissa[[0, -1]]).T
    columns = {
        "cells": modes.table(),
        "mark": mode_marks(modes),
        "name": mode_names(modes),
        "note": modes.notes or [""] * len(modes),
        "frequency": modes.frequency.tolist(),
        "doubtful": modes.doubtful.tolist(),
        "band": bands.tolist(),
    }
    mean, title = mean_magnitude(dataset)
    return {
        "source": describe_source(modes),
        "notes": describe_notes(modes.numbers, modes.notes),
        "headings": table_headings(dataset),
        "rows": [{key: each[k] for key, each in columns.items()} for k in range(len(modes))],
        "row": _clearest_response(modes, pairs),
        "unexplained": np.array(modes.unexplained, float).tolist(),
        "mac": mac(modes, modes).round(4).tolist(),
        "colours": MODE_COLOURS,
        "diagram": {
            "poles": hertz(modes.candidates.diagram).tolist(),
            "orders": modes.candidates.orders.tolist(),
            "mean": mean.tolist(),
            "meanTitle": title,
        },
        "scene": {
            "names": scene.names,
            "rest": encoded(scene.rest, "<f4"),
            "lines": scene.lines.tolist(),
            "motion": encoded(np.stack([scene.motion.real, scene.motion.imag], axis=1), "<f4"),
            "phases": scene.phases.tolist(),
            "view": scene.view.tolist(),
            "caption": scene.caption,
            "isSpatial": scene.is_spatial,
            "corners": None if scene.corners is None else scene.corners.ravel().tolist(),
        },
    }


def _half_widths(modes: FoundModes, fewest_lines: float) -> np.ndarray:
    return np.maximum(-modes.poles.real / (2 * np.pi), fewest_lines * modes.dataset.step)


def _clearest_response(modes: FoundModes, pairs: Sequence[Pair]) -> int:
    """Find among the `pairs` the one that lies farthest from the nodes of all the modes."""
    residues = np.abs(modes.residues).reshape(*modes.dataset.data.shape[:2], -1)
    sizes = residues[*np.transpose(pairs)]
    return int(np.log(sizes + np.finfo(float).tiny).sum(axis=1).argmax())
