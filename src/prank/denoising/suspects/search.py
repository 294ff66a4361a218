"""Find where a filter took more than noise, without knowing the truth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from ...core import Responses, blocks, row_blocks, spread
from ...data import (
    CACHED_ENTRIES,
    Dataset,
    Message,
    and_more,
    as_lines,
    name_lines,
    name_response,
    runs_of,
)
from ...errors import option
from ...noise import Envelope, Survey, survey_sample
from .peaks import PEAK, changed_peaks, independent_from

BAND = 64  # lines judged together, if their noise is independent
NEGLIGIBLE = 1e-3  # of the energy in a band
RARE = 0.1  # of all bands of all responses
# A band is searched for peaks if this share of its removed energy lasts, or if the squared shares
# of its numbers add up to this. White noise does either in under one band of a thousand.
LASTING, CONCENTRATED = 0.37, 0.1
FEWEST_LINES = 24
LONE = 2  # so few one-line peaks may be modes; more are spikes
MOST_NAMED = 5


@dataclass(frozen=True)
class Suspect:
    """Frequency lines `first` to `last`, where more than noise was taken from these responses.

    `kind` is "lost" or "invented" for a peak, and else "band". A peak has the `line` of its top
    and the `factor`, above 1, by which the FRF changed there; both in its first response.
    """

    first: int
    last: int
    responses: tuple[tuple[int, int], ...]  # (output, input), the worst first
    kind: str = "band"
    line: int | None = None
    factor: float | None = field(default=None, compare=False)
    may_be_spike: bool = False


def find_suspects(
    before: Responses, after: Responses, inputs: int, threads: int, noise: Survey | None = None
) -> tuple[Suspect, ...]:
    """Find the changed peaks, worst first, and then the bands whose removed part is not noise.

    `before` and `after` are (responses, lines), and `noise` is that of `before`, if it is known.
    """
    noise = noise or survey_sample(before)
    stride = round(noise.padded)  # the lines between were made by padding, and tell nothing new

    def check(rows: slice) -> tuple[np.ndarray, np.ndarray]:
        data, filtered = (as_lines(each[rows])[:, ::stride] for each in (before, after))
        if noise.unexcited.any():  # nothing can be lost there, and the spikes are no peaks
            data = np.where(noise.unexcited[::stride], filtered, data)
        marked, peaks = _checked(data, filtered, noise.envelope)
        for name in ("line", "first", "last"):
            peaks[name] *= stride
        peaks["response"] += rows.start
        return marked, peaks

    found = zip(*spread(check, row_blocks(before), threads, "Checking"), strict=True)
    marked, peaks = map(np.concatenate, found)
    lines = as_lines(before[:1]).shape[1]
    sharp = ~peaks["has_skirts"] & peaks["lost"]
    is_spike = sharp & (len(np.unique(peaks[["response", "line"]][sharp])) > LONE)
    return (*_peaks(peaks[~is_spike], inputs), *_bands(marked, lines, inputs))


def _checked(
    data: np.ndarray, filtered: np.ndarray, envelope: Envelope
) -> tuple[np.ndarray, np.ndarray]:
    """Mark the (responses, bands) that lost signal, and find the peaks that changed.

    Noise says nothing of the lines some way on, so a removed part that does is signal. Where over
    half of the removed energy is of that kind, the filter has added more error than it took away.
    """
    if (lines := data.shape[1]) < FEWEST_LINES:
        return np.zeros((len(data), 0), bool), np.empty(0, PEAK)
    least = BAND * max(round(envelope.highest / 2), 1)  # shared noise is worth fewer lines
    count = max(lines // least, 1)
    width, lag = lines // count, independent_from(envelope)
    starts = np.r_[width * np.arange(count), lines - width]  # the last holds what is left over
    with np.errstate(all="ignore"):
        parts = [np.s_[k, : count * width] for k in blocks(len(data), CACHED_ENTRIES // lines)]
        *even, last = (
            _moments(data[k] - filtered[k], width, lag) for k in (*parts, np.s_[:, -width:])
        )
        energy, lasting, concentration = np.concatenate([np.hstack(even), last], axis=2)
        rows, bands = np.nonzero((lasting > LASTING) | (concentration > CONCENTRATED))
        marked = lasting[:, : lines // least] > 0.5
        there = data[:, : marked.shape[1] * width].reshape(*marked.shape, width)[marked]
        marked[marked] = energy[np.nonzero(marked)] > NEGLIGIBLE * np.vecdot(there, there).real
    peaks = [
        changed_peaks(data, filtered, rows[k], starts[bands[k]], width, envelope)
        for k in blocks(len(rows), CACHED_ENTRIES // width)
    ]
    return marked, np.concatenate([np.empty(0, PEAK), *peaks])


def _moments(removed: np.ndarray, width: int, lag: int) -> np.ndarray:
    """Return each band's energy, the share of it that lasts for `lag` lines, and how uneven it is.

    `removed` is overwritten, so that the work stays in the cache.
    """
    bands = removed.reshape(len(removed), -1, width)
    lasting = np.abs(np.vecdot(bands[..., :-lag], bands[..., lag:]))
    squares = np.square(bands.view(float), out=bands.view(float))
    energy = squares @ np.ones(2 * width)
    return np.array([energy, lasting / energy, np.vecdot(squares, squares) / energy**2])


def _peaks(peaks: np.ndarray, inputs: int) -> Iterator[Suspect]:
    """Group the `peaks`: the worst takes in those of its kind within its extent, and so on."""
    peaks = peaks[np.argsort(-peaks["factor"], kind="stable")]
    while len(peaks):
        _, line, first, last, factor, lost, has_skirts = peaks[0].item()
        same = (peaks["lost"] == lost) & (first <= peaks["line"]) & (peaks["line"] <= last)
        pairs = tuple(divmod(k, inputs) for k in dict.fromkeys(peaks["response"][same].tolist()))
        kind = "lost" if lost else "invented"
        yield Suspect(first, last, pairs, kind, line, factor, lost and not has_skirts)
        peaks = peaks[~same]


def _bands(marked: np.ndarray, lines: int, inputs: int) -> list[Suspect]:
    if marked.size == 0 or marked.mean() < RARE:
        return []
    bad_bands = marked.mean(axis=0) >= marked.mean() / 2
    runs = runs_of(bad_bands)
    width, suspects = lines // marked.shape[1], []
    for start, end in sorted(runs, key=lambda run: -marked[:, slice(*run)].sum()):
        counts = marked[:, start:end].sum(axis=1)
        worst_first = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist()
        last = lines - 1 if end == len(bad_bands) else end * width - 1
        suspects.append(Suspect(start * width, last, tuple(divmod(k, inputs) for k in worst_first)))
    return suspects


def describe_suspects(
    suspects: Sequence[Suspect], dataset: Dataset | None, spikes_are_named: bool
) -> Iterator[str]:
    """Yield the warnings for the suspects: one for the peaks, and one for the bands."""
    suspects = [each for each in suspects if not (each.may_be_spike and spikes_are_named)]
    openings = {
        False: "Peaks have changed, the worst first:",
        True: "The removed part is not noise at",
    }
    for is_band, opening in openings.items():
        if chosen := [each for each in suspects if (each.kind == "band") == is_band]:
            places = Message.joined("; ", (name_suspect(s, dataset) for s in chosen[:MOST_NAMED]))
            others = and_more(len(chosen) - MOST_NAMED, "; and {} more")
            harm = "The filter may have done harm there: compare with the raw data."
            yield Message(f"{opening} ", places, f"{others}. {harm}")


def describe_unexcited(unexcited: np.ndarray, dataset: Dataset | None) -> Iterator[str]:
    """Yield a warning for the `unexcited` (lines,). A single line, as at 0 Hz, gets none."""
    runs = [(start, stop - 1) for start, stop in runs_of(unexcited) if stop - start > 1]
    if runs:
        places = (name_lines(dataset, *run, digits=4) for run in runs[:MOST_NAMED])
        yield Message(
            "There is only noise at ",
            Message.joined(" and ", places),
            ", as if the force did not excite there. The result there is no measurement. Cut it "
            f"off with {option('band')}.",
        )


def describe_kept(kept: np.ndarray, dataset: Dataset | None) -> Iterator[str]:
    """Yield a warning for the lines (lines,) that were `kept` as they are."""
    if runs := runs_of(kept):
        places = (name_lines(dataset, start, stop - 1, digits=4) for start, stop in runs)
        yield Message(
            "Noise cannot be told from signal at ",
            Message.joined(", ", islice(places, MOST_NAMED)),
            and_more(len(runs) - MOST_NAMED, " and {} more bands"),
            ", where responses last to the end of the record. They were kept as they are, and "
            "their stated noise is only a guess. Measure with closer lines.",
        )


def name_suspect(suspect: Suspect, dataset: Dataset | None) -> Message:
    names = [name_response(dataset, pair) for pair in suspect.responses[:3]]
    count, worst = len(suspect.responses), suspect.responses[0]
    if suspect.line is None or suspect.factor is None:
        band = name_lines(dataset, suspect.first, suspect.last, digits=4, pair=worst)
        return Message(band, f" in the responses {', '.join(names)}{and_more(count - len(names))}")
    what = "a peak or spike" if suspect.may_be_spike else "a peak"
    size = f"{suspect.factor:.2g}" if suspect.factor < 99 else "100 or more"
    others = and_more(count - 1, "; also in {} more")
    return Message(
        name_lines(dataset, suspect.line, digits=5, pair=worst),
        f" in the response {names[0]} ({what} {suspect.kind}, off by a factor of {size}{others})",
    )
