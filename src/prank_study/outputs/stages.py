"""The rank selections of a filter run, and its time, as stored in stages/<run>.npz."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

import prank

from ..running.settings import Settings

Stages = dict[str, list[prank.Selection]]


def write_stages(path: Path, result: prank.Result, seconds: float) -> None:
    arrays = {
        f"{stage}/{index}/{field}": value
        for stage, selections in result.stages.items()
        for index, selection in enumerate(selections)
        for field, value in asdict(selection).items()
        if value is not None
    }
    np.savez(path, seconds=seconds, **arrays)


def read_seconds(path: Path) -> float:
    with np.load(path) as arrays:
        return float(arrays["seconds"])


def read_stages(path: Path) -> Stages:
    fields: dict[str, dict[str, Settings]] = {}
    with np.load(path) as arrays:
        for key in (name for name in arrays if name != "seconds"):
            (stage, index, field), value = key.split("/"), arrays[key]
            selection = fields.setdefault(stage, {}).setdefault(index, {})
            selection[field] = value if value.ndim else value.item()
    return {
        stage: [prank.Selection(**each) for each in selections.values()]
        for stage, selections in fields.items()
    }
