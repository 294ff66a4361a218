"""Stored results, by the names of their files."""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

import prank
from prank.data import Message

Settings = dict[str, Any]
Stages = Mapping[str, Sequence[prank.Selection]]


class Results(dict[str, Any]):
    """The datasets among these `files`, each read on first use. No other file is opened."""

    def __init__(self, files: Iterable[Path]) -> None:
        self.files = {
            f"stages/{path.name}" if path.parent.name == "stages" else path.name: path
            for path in files
        }

    def __missing__(self, name: str) -> prank.Dataset:
        return self.setdefault(name, prank.read(self.files[f"{name}.npz"]))

    def arrays(self, name: str) -> dict[str, np.ndarray]:
        with np.load(self.files[f"{name}.npz"]) as file:
            return dict(file)

    def stages(self, run: str) -> Stages:
        """Read the rank selections of a filter's run."""
        fields: dict[str, dict[str, Settings]] = {}
        for key, value in self.arrays(f"stages/{run}").items():
            if key != "seconds":
                stage, index, field = key.split("/")
                selection = fields.setdefault(stage, {}).setdefault(index, {})
                selection[field] = value if value.ndim else value.item()
        return {
            stage: [prank.Selection(**each) for each in selections.values()]
            for stage, selections in fields.items()
        }

    def verdict(self) -> prank.Verdict:
        stored = json.loads(self.files["verdict.json"].read_text("utf-8"))
        text = Message.from_stored(stored.pop("parts"))
        return prank.Verdict(**stored | {"text": text})


def response(
    results: Mapping[str, Any], pair: tuple[int, int], *names: str
) -> dict[str, np.ndarray]:
    """Pick one response from each of the named datasets or results."""
    return {name: results[name].data[pair] for name in names}


def write_stages(path: Path, result: prank.Result, seconds: float) -> None:
    arrays = {
        f"{stage}/{index}/{field}": value
        for stage, selections in result.stages.items()
        for index, selection in enumerate(selections)
        for field, value in asdict(selection).items()
        if value is not None
    }
    np.savez(path, seconds=seconds, **arrays)
