"""FRFs from time records that are arrays, not files."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..core import as_numbers
from ..data import Channel, Dataset
from ..errors import InputError, gathering_guesses
from .interpretation.curves import Curve
from .interpretation.labels import FORCE
from .options import Options
from .reading import assembled
from .records import frfs_of
from .records.recordings import Recording

OPTIONS = ("segment", "taper", "drop_hits", "excitation", "band", "unit")
FEWEST_SAMPLES = 8


def estimate_frfs(forces: ArrayLike, responses: ArrayLike, rate: float, **options: Any) -> Dataset:
    """Estimate H1 FRFs with their coherence, as `read` does from a file of time records.

    Parameters
    ----------
    forces, responses
        Real arrays of (channels, samples), or of (hits, channels, samples) for several hits or
        runs. A single channel may be (samples,). Beside responses with hits, the force of a hammer
        may be (hits, samples).
    rate
        The sampling rate in Hz.
    options
        `segment`, `taper`, `drop_hits`, `excitation`, `band` and `unit`, as for `read`.

    Examples
    --------
    >>> force = np.random.default_rng(0).normal(size=4096)
    >>> found = prank.estimate_frfs(force, [2 * force, 3 * force], 1024, segment=256)
    >>> found.data.shape, found.data[:, 0, 50].real.round(6).tolist()
    ((2, 1, 129), [2.0, 3.0])
    """
    if others := [name for name in options if name not in OPTIONS]:
        raise InputError(f"Arrays have no option {others[0]}. Theirs are {', '.join(OPTIONS)}.")
    if rate is None:
        raise InputError("The sampling rate is needed. Give it in Hz.")
    checked = Options(rate=rate, **options)
    inputs, outputs = _as_hits(forces, responses)
    seconds, source = np.arange(inputs.shape[2]) / rate, Path("the arrays")

    def curves(records: np.ndarray, quantity: int) -> list[Curve]:
        return [
            Curve(values, seconds, Channel(node=k, quantity=quantity), Channel(), source)
            for k, values in enumerate(records, 1)
        ]

    recordings = [
        Recording(number, curves(forced, FORCE), curves(sensed, 0))
        for number, (forced, sensed) in enumerate(zip(inputs, outputs, strict=True), 1)
    ]
    with gathering_guesses() as guesses:
        frfs, notes = frfs_of(recordings, checked)
        dataset = assembled(frfs, checked)
    dataset.metadata.update(notes, guesses=guesses)
    return dataset


def _as_hits(forces: ArrayLike, responses: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Return both as (hits, channels, samples), if they are records that belong together."""
    given = as_numbers(forces, "The force"), as_numbers(responses, "The response")
    inputs, outputs = (np.array(each, ndmin=3) for each in given)
    if np.iscomplexobj(inputs) or np.iscomplexobj(outputs):
        raise InputError("The forces and responses must be real time records, not spectra.")
    if given[0].ndim == 2 and given[1].ndim == 3 and len(given[0]) == len(outputs):
        inputs = given[0][:, None]
    fits = inputs.ndim == outputs.ndim == 3 and inputs.shape[::2] == outputs.shape[::2]
    if not fits or inputs.shape[2] < max(FEWEST_SAMPLES, inputs.shape[1]):
        raise InputError(
            f"The forces have the shape {given[0].shape}, and the responses {given[1].shape}. Give "
            "both as (channels, samples) or (hits, channels, samples), with the same hits and "
            f"at least {FEWEST_SAMPLES} samples."
        )
    return inputs.astype(float), outputs.astype(float)
