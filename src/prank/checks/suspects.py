"""Judge a filter's result without knowing the truth."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Responses
from ..dataset import Dataset
from ..noise.floor import noise_floor
from ..noise.local_fit import WINDOW, local_misfits
from ..numerics.fourier import to_frequency
from ..numerics.parallel import blocks, spread
from .places import name_lines, name_response

BAND = 64  # lines judged together
LAG = 3  # a shorter one would take the noise under an exponential window for structure
SAMPLED = 16
NEGLIGIBLE = 1e-3  # of the energy in a band
RARE = 0.1  # of all bands of all responses


@dataclass(frozen=True)
class Suspect:
    """Frequency lines `first` to `last`, where more than noise was taken from these responses."""

    first: int
    last: int
    responses: tuple[tuple[int, int], ...]  # (output, input)


def estimate_noise(responses: Responses) -> np.ndarray:
    """The rms noise at each frequency line, over a sample of the responses."""
    lines = _lines(
        responses[np.unique(np.linspace(0, responses.shape[0] - 1, SAMPLED).astype(int))]
    )
    lines = lines[lines.any(axis=1)]
    if lines.size == 0 or lines.shape[1] < WINDOW:
        return np.zeros(lines.shape[1])
    scales = np.abs(lines).max(axis=1, keepdims=True)
    scaled = (lines / scales).astype(np.complex64)
    floor = noise_floor(scaled, local_misfits(scaled), np.zeros(len(lines), int))
    return scales.max() * np.sqrt(np.mean(floor * (scales / scales.max()) ** 2, axis=0))


def find_suspects(
    before: Responses, after: Responses, inputs: int, threads: int
) -> tuple[Suspect, ...]:
    """Noise at one line says nothing of the next, so a removed part that does is signal.

    A band is marked where over half of the removed energy is of that kind: there the filter
    has added more error than it took away.
    """

    def mark(rows: slice) -> np.ndarray:
        return _marked(_lines(before[rows]), _lines(after[rows]))

    rows = blocks(before.shape[0], 2**17 // before.shape[1])
    marked = np.vstack(list(spread(mark, rows, threads, "Checking")))
    if marked.size == 0 or marked.mean() < RARE:
        return ()
    bad_bands = marked.mean(axis=0) >= marked.mean() / 2
    starts, ends = np.flatnonzero(np.diff(np.r_[0, bad_bands, 0])).reshape(-1, 2).T
    lines = _lines(before[:1]).shape[1]
    width = lines // marked.shape[1]
    suspects = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        counts = marked[:, start:end].sum(axis=1)
        worst_first = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
        last = lines - 1 if end == len(bad_bands) else end * width - 1
        suspects.append(Suspect(start * width, last, tuple(divmod(k, inputs) for k in worst_first)))
    return tuple(suspects)


def describe_suspects(suspects: tuple[Suspect, ...], dataset: Dataset | None) -> list[str]:
    """The warning, if one is due: in Hz and by label if there is a dataset, else by index."""
    places = []
    for suspect in suspects[:6]:
        band = name_lines(dataset, suspect.first, suspect.last, digits=4)
        names = [name_response(dataset, pair) for pair in suspect.responses[:3]]
        more = f" and {len(suspect.responses) - 3} more" if len(suspect.responses) > 3 else ""
        places.append(f"{band} in the responses {', '.join(names)}{more}")
    others = f"; and {len(suspects) - 6} more bands" if len(suspects) > 6 else ""
    text = (
        f"The removed part is not noise at {'; '.join(places)}{others}. The filter may have done "
        "harm there: compare with the raw data."
    )
    return [text] if suspects else []


def _lines(responses: np.ndarray) -> np.ndarray:
    return np.asarray(responses, complex) if np.iscomplexobj(responses) else to_frequency(responses)


def _marked(data: np.ndarray, filtered: np.ndarray) -> np.ndarray:
    count = data.shape[1] // BAND
    width = data.shape[1] // max(count, 1)
    data, removed = (
        each[:, : count * width].reshape(len(each), count, width)
        for each in (data, data - filtered)
    )
    with np.errstate(all="ignore"):
        energy, total = (np.vecdot(each, each).real for each in (removed, data))
        lasting = np.abs(np.vecdot(removed[..., :-LAG], removed[..., LAG:]))
        return (lasting > energy / 2) & (energy > NEGLIGIBLE * total)
