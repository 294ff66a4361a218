"""The small values beside the responses, such as a sampling rate, a unit or a name."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

Arrays = dict[str, np.ndarray]  # by their path in the file, with dots: "test.acc.values"


def leaf(name: str) -> str:
    """The last part of a path, in lower case and without its index, spaces or signs."""
    return re.sub(r"[\W_]|\d+(?=[\d,]*\})", "", name.rpartition(".")[2].lower())


def folders(name: str) -> list[str]:
    """The path itself, and each that holds it, up to the whole file."""
    parts = name.split(".")
    return [".".join(parts[:count]) for count in range(len(parts), -1, -1)]


def by_folder(names: list[str]) -> dict[str, list[str]]:
    """Each name under all the paths that hold it."""
    index = defaultdict(list)
    for name in names:
        for folder in folders(name)[1:]:
            index[folder].append(name)
    return index


@dataclass
class Beside:
    values: Arrays
    _found: dict[str, dict[str, list[str]]] = field(default_factory=dict)

    def nearest(self, name: str, pattern: str) -> np.ndarray | None:
        """The value whose `leaf` fits and that lies nearest to `name`, unless two disagree."""
        if pattern not in self._found:
            fitting = [
                k for k, v in self.values.items() if v.size and re.fullmatch(pattern, leaf(k))
            ]
            self._found[pattern] = by_folder(fitting)
        for folder in folders(name):
            if keys := self._found[pattern].get(folder):
                first, *others = (self.values[key] for key in keys)
                return first if all(np.array_equal(first, each) for each in others) else None
        return None

    def number(self, name: str, pattern: str) -> float | None:
        value = self.nearest(name, pattern)
        usable = value is not None and value.size == 1 and value.dtype.kind in "iuf"
        return float(value.item()) if usable and value is not None and np.isfinite(value) else None

    def text(self, name: str, pattern: str) -> str:
        value = self.nearest(name, pattern)
        usable = value is not None and value.size == 1 and value.dtype.kind == "U"
        return value.item().strip() if usable and value is not None else ""

    def own(self, name: str, leaves: tuple[str, ...]) -> list[str]:
        """The texts that belong to this array alone: its attributes, or its struct's fields."""
        keys = (f"{folder}.{each}" for folder in folders(name)[:2] for each in leaves if folder)
        found = (self.values[key] for key in keys if key in self.values)
        return next(([t.strip() for t in v.ravel()] for v in found if v.dtype.kind == "U"), [])
