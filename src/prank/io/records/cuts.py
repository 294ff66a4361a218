"""The few ways to cut a shaker's records into segments.

Records are (channels, samples), with the forces first. A cut needs no window where the structure
is at rest, or in a steady state. Everywhere else the segments are windowed, and cover all samples.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...errors import InputError
from .excitation import SHORTEST

SEGMENTS = 8  # side by side by default, which gives 15 or more averages as they overlap
LONGEST = 2**14  # samples in a default segment
LEFT_OUT = 0.05  # of a channel's energy: an estimate that leaves out more must say so
FADE = "fade-out"  # the taper of a whole record in which the force is still on at the end
FADED = 0.01  # of that record; more would reach far down the band of a logarithmic sweep
TAPERED = 0.1  # of a windowed segment at each end hardly counts


@dataclass(frozen=True)
class Cuts:
    """Segments of this `length` and `taper` begin at the `starts` of each recording.

    One may reach beyond an end of its record, which is then continued as silence.
    """

    kind: str
    length: int
    taper: str
    starts: list[list[int]]

    @property
    def window(self) -> np.ndarray:
        from scipy.signal import get_window

        if self.taper == FADE:  # an abrupt end would leak into all lines, a fade only into the last
            left = np.arange(self.length, 0, -1) / (FADED * self.length)
            return np.sin(np.pi / 2 * np.minimum(left, 1)) ** 2
        try:
            name = {"none": "boxcar", "hanning": "hann"}.get(self.taper, self.taper)
            return get_window(name, self.length)
        except ValueError:
            cause = f"The taper {self.taper!r} does not suit {self.kind} excitation."
            raise InputError(f"{cause} Choose hann, hamming, flattop or none.") from None

    def segments(self, records: list[np.ndarray]) -> Iterator[np.ndarray]:
        """Yield the tapered segments of all `records` in turn."""
        window = self.window
        for record, starts in zip(records, self.starts, strict=True):
            rest = np.median(record[:, :: record.shape[1] // self.length + 1], 1, keepdims=True)
            for start in starts:
                piece = record[:, max(start, 0) : start + self.length]
                if (count := piece.shape[1]) < self.length:
                    piece = np.pad(piece - rest, [(0, 0), (0, self.length - count)]) + rest
                    piece = np.roll(piece, max(-start, 0), axis=1)
                # An offset would leak into the first lines.
                is_plain = self.taper == "none"
                yield piece if is_plain else (piece - piece.mean(axis=1, keepdims=True)) * window

    def left_out(self, records: list[np.ndarray]) -> np.ndarray:
        """Return the share of each channel's energy that lies in no segment, (channels,)."""
        margin = 0 if self.taper in ("none", FADE) else int(TAPERED * self.length)
        spans = [[(k + margin, k + self.length - margin) for k in each] for each in self.starts]
        return share_outside(records, spans)


def share_outside(records: list[np.ndarray], spans: list[list[tuple[int, int]]]) -> np.ndarray:
    """Return the share of each channel's energy outside the `spans` of samples in its records."""
    outside = total = np.zeros(len(records[0]))
    for record, own in zip(records, spans, strict=True):
        unused = np.ones(record.shape[1], bool)
        for start, stop in own:
            unused[max(start, 0) : max(stop, 0)] = False
        mean = record.mean(axis=1)
        total = total + np.abs(np.vecdot(record, record) - len(unused) * mean**2)
        outside = outside + np.square(record[:, unused] - mean[:, None]).sum(axis=1)
    return outside / np.maximum(total, outside + np.finfo(float).tiny)


def whole(kind: str, records: list[np.ndarray], taper: str) -> Cuts:
    return Cuts(kind, max(each.shape[1] for each in records), taper, [[0]] * len(records))


def periods(records: list[np.ndarray], length: int) -> Cuts:
    """Cut each period, but for the first ones while the response builds up."""
    starts = []
    for record in records:
        count = record.shape[1] // length
        pieces = record[:, : count * length].reshape(len(record), count, length)
        changes = np.square(np.diff(pieces, axis=1)).sum(axis=2)
        floor = np.median(changes[:, len(changes[0]) // 2 :], axis=1) if count > 2 else np.inf
        moves = (4 * floor + 1e-12 * np.square(pieces[:, :1]).sum(axis=(1, 2)) < changes.T).any(1)
        first = min(int(np.argmin(np.r_[moves, False])), count // 2)
        starts.append([k * length for k in range(first, count)])
    return Cuts("periodic", length, "none", starts)


def overlapping(
    kind: str, records: list[np.ndarray], inputs: int, segment: int | None, taper: str
) -> Cuts:
    lengths = [each.shape[1] for each in records]
    share = sum(lengths) / (SEGMENTS * inputs)
    length = segment or min(max(2 ** int(np.log2(max(share, 1))), SHORTEST), LONGEST, *lengths)
    if kind != "random" and taper != "none":
        # What passes only once needs squared windows that add up to a constant, from end to end.
        starts = [list(range(length // 4 - length, end, length // 4)) for end in lengths]
        return Cuts(kind, length, taper, starts)
    hop = length if taper == "none" else length // 2
    cuts = Cuts(kind, length, taper, [list(range(0, end - length + 1, hop)) for end in lengths])
    if cuts.left_out(records).max() <= LEFT_OUT:
        return cuts
    # One more segment, up to the last sample, takes in what the others have left.
    more = [sorted({*own, end - length}) for own, end in zip(cuts.starts, lengths, strict=True)]
    return Cuts(kind, length, taper, more)
