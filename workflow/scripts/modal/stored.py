"""A study's modes, read back from modal.npz, so that the library can draw them."""

from dataclasses import dataclass

import numpy as np

from prank import Modes
from prank.modal import Candidates, hertz, match
from workflow.scripts.common.results import Results
from workflow.scripts.modal.routes import RAW, ROUTES


@dataclass(frozen=True, eq=False, repr=False)
class StudyModes(Modes):
    """Modes with the study's numbers, which count the `expected` frequencies. Any others follow."""

    expected: tuple[float, ...] = ()

    @property
    def numbers(self) -> list[int]:
        indices = match(self.expected, hertz(self.poles))
        indices += [k for k in range(len(self)) if k not in indices]
        return [indices.index(k) + 1 for k in range(len(self))]


def modal_method(results: Results) -> str:
    """Name the file that the modes came from."""
    return str(results.arrays("modal")["method"])


def stored_modes(results: Results, source: str = "filtered") -> StudyModes:
    """The modes whose poles come from this `source`. Only the last route's have shapes and FRFs."""
    found, method = results.arrays("modal"), modal_method(results)
    own = {
        key.partition("/")[2]: each for key, each in found.items() if key.startswith(f"{source}/")
    }
    dataset, nothing = results["accelerometer" if source == "accelerometer" else RAW], np.empty(0)
    return StudyModes(
        poles=own["poles"],
        deviations=2 * np.pi * own["frequency_error"],
        reasons=tuple(map(str, own["reasons"])),
        shapes=own.get("shapes", nothing),
        residues=found[f"{ROUTES[-1]}/residues"] if source == "filtered" else nothing,
        synthesis=own.get("synthesis", nothing),
        lscf_poles=own["lscf_poles"],
        stability=own["stability"],
        support=own["support"],
        candidates=Candidates(own["lscf_poles"], own["stability"], own["diagram"], own["orders"]),
        dataset=dataset,
        scaling=str(own.get("scaling", "largest")),
        source=method if source == "filtered" and method != RAW else "raw",
        unexplained=tuple(map(tuple, own["unexplained"].tolist())),
        notes=tuple(map(str, own.get("notes", ()))),
        warnings=tuple(map(str, own.get("warnings", ()))),
        expected=tuple(found["expected"]),
    )
