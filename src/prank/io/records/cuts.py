"""Cut a shaker's records into segments, but only where the evidence for the cuts is strong.

Records are (channels, samples), with the forces first. A cut needs no window where the structure
is at rest, or in a steady state. Everywhere else the segments are windowed, and cover all samples.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ...errors import InputError
from . import excitation
from .excitation import SHORTEST, SILENT, reach_of, running_power

SEGMENTS = 8  # side by side by default, which gives 15 or more averages as they overlap
LONGEST = 2**14  # samples in a default segment
LEFT_OUT = 0.05  # of a channel's energy: an estimate that leaves out more must say so
MUCH = 0.4  # of it; a window's ends hide a fifth, and the last of three bursts has a third
UNSEEN = 0.1  # of its share in the whole force: a band with less in the segments is left out
CUT_OFF = 0.002  # of a channel's energy: bursts that lose more were not evenly spaced
EVEN = 0.05  # of their spacing: the most that the starts of evenly spaced bursts differ by
RINGING = 0.05  # of a response's mean power, which may be left just before a burst
FLAT = 2  # a response that no longer falls by this factor over half a pause has reached its noise
FADE = "fade-out"  # the taper of a sweep that is still on at the end of its record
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

    def segments(self, records: list[np.ndarray]) -> list[list[np.ndarray]]:
        return [
            [_piece(record, start, self.length) for start in starts]
            for record, starts in zip(records, self.starts, strict=True)
        ]

    def left_out(self, records: list[np.ndarray]) -> np.ndarray:
        """Return the share of each channel's energy that lies in no segment, (channels,)."""
        margin = 0 if self.taper in ("none", FADE) else int(TAPERED * self.length)
        spans = [[(k + margin, k + self.length - margin) for k in each] for each in self.starts]
        return share_outside(records, spans)

    def miss_much(self, records: list[np.ndarray], inputs: int) -> bool:
        """Tell whether what the segments leave out is large, or a band that they do not have.

        One period holds all of a periodic test, and a channel that is not in use does not count.
        """
        lost = self.left_out(records)
        share = max(lost[:inputs].max(), lost[inputs:].min())
        if share <= LEFT_OUT:
            return False
        if share > MUCH and self.kind != "periodic":
            return True
        edges = np.geomspace(min(SEGMENTS / self.length, 1 / 4), 1 / 2, excitation.BANDS)
        pieces = [each for own in self.segments(records) for each in own]
        whole, kept = (_band_shares([r[0] for r in each], edges) for each in (records, pieces))
        return bool(whole[kept < UNSEEN * whole].sum() > LEFT_OUT)


def _band_shares(signals: list[np.ndarray], edges: np.ndarray) -> np.ndarray:
    """Return the share of the energy in each band, by upper `edges` in cycles per sample."""
    energy = np.zeros(len(edges))
    for each in signals:
        power = np.abs(fft.rfft(each - each.mean())) ** 2 / len(each)
        energy += np.histogram(fft.rfftfreq(len(each)), np.r_[0, edges], weights=power)[0]
    return energy / max(energy.sum(), np.finfo(float).tiny)


def share_outside(records: list[np.ndarray], spans: list[list[tuple[int, int]]]) -> np.ndarray:
    """Return the share of each channel's energy outside the `spans` of samples in its records."""
    outside = total = np.zeros(len(records[0]))
    for record, own in zip(records, spans, strict=True):
        unused = np.ones(record.shape[1], bool)
        for start, stop in own:
            unused[max(start, 0) : max(stop, 0)] = False
        swing = record - record.mean(axis=1, keepdims=True)
        total = total + np.vecdot(swing, swing)
        outside = outside + np.square(swing[:, unused]).sum(axis=1)
    return outside / np.maximum(total, np.finfo(float).tiny)


def _piece(record: np.ndarray, start: int, length: int) -> np.ndarray:
    piece = record[:, max(start, 0) : start + length]
    if piece.shape[1] == length:
        return piece
    silence = np.repeat(np.median(record, axis=1, keepdims=True), length, axis=1)
    silence[:, max(-start, 0) :][:, : piece.shape[1]] = piece
    return silence


def check_segment(segment: int | None, samples: int) -> None:
    if segment and segment > samples:
        raise InputError(
            f"The records have only {samples} samples. Set the option segment to at most that."
        )


def plan_cuts(
    records: list[np.ndarray], inputs: int, segment: int | None, taper: str | None
) -> Cuts:
    """Plan the cuts that suit the excitation, as far as `segment` and `taper` leave a choice.

    Cuts that miss much of the test give way to the whole records.
    """
    cuts = _suited_cuts(records, inputs, segment, taper)
    if not cuts.miss_much(records, inputs):
        return cuts
    kind = excitation.shape_of(records[0][0])
    if segment or taper not in (None, "none") or len(records) < inputs:
        return _windowed(kind, records, inputs, segment, taper)
    return whole_records(
        records, kind, taper or ("none" if all(map(_ends_at_rest, records)) else FADE)
    )


def _suited_cuts(
    records: list[np.ndarray], inputs: int, segment: int | None, taper: str | None
) -> Cuts:
    lengths = [each.shape[1] for each in records]
    check_segment(segment, min(lengths))
    periods = {excitation.period_of(each) for each in records[0][:inputs]}
    period = periods.pop() if len(periods) == 1 else None
    kind = "periodic" if period else excitation.shape_of(records[0][0])
    if taper in (None, "none"):
        if period and (segment or period) % period == 0:
            length = segment or period
            return Cuts(kind, length, "none", [_steady(each, length) for each in records])
        if not period and (bursts := _burst_cuts(records, inputs, segment)):
            return bursts
        is_short = max(lengths) <= LONGEST // 2
        at_rest = (kind == "sweep" or is_short) and all(map(_ends_at_rest, records))
        if (at_rest or (kind == "periodic" and not period)) and len(records) >= inputs:
            whole = whole_records(records, "transient" if kind == "random" else kind)
            if segment in (None, whole.length):
                return whole
    return _windowed(kind, records, inputs, segment, taper)


def whole_records(records: list[np.ndarray], kind: str, taper: str = "none") -> Cuts:
    """Plan one segment for each record, which holds all of it."""
    return Cuts(kind, max(each.shape[1] for each in records), taper, [[0]] * len(records))


def _windowed(
    kind: str, records: list[np.ndarray], inputs: int, segment: int | None, taper: str | None
) -> Cuts:
    lengths = [each.shape[1] for each in records]
    share = sum(lengths) / (SEGMENTS * inputs)
    length = segment or min(max(2 ** int(np.log2(max(share, 1))), SHORTEST), LONGEST, *lengths)
    # A sweep passes each frequency once, so the squared windows must add up to a constant, from
    # its first sample to its last.
    is_swept = kind == "sweep" and taper != "none"
    hop = length if taper == "none" else length // (4 if is_swept else 2)
    beyond = length - hop if is_swept else 0
    starts = [list(range(-beyond, end if is_swept else end - length + 1, hop)) for end in lengths]
    cuts = Cuts(kind, length, taper or "hann", starts)
    if cuts.left_out(records).max() <= LEFT_OUT:
        return cuts
    # One more segment, up to the last sample, takes in what the others have left.
    more = [sorted({*own, end - length}) for own, end in zip(starts, lengths, strict=True)]
    return Cuts(kind, length, cuts.taper, more)


def _ends_at_rest(record: np.ndarray) -> bool:
    """Tell whether the force has stopped, and the responses have died out or reached noise."""
    force_power = running_power(record[0])
    force_is_on = force_power > SILENT * force_power.max()
    end = record.shape[1]
    pause = end - 1 - int(np.flatnonzero(force_is_on).max(initial=0))
    return pause > reach_of(end) and _have_settled(running_power(record), end, pause, SILENT)


def _have_settled(power: np.ndarray, at: int, pause: int, share: float) -> bool:
    """Tell whether channels with this running `power` rest at the end of the force's `pause`."""
    reach = min(reach_of(power.shape[1]), pause)
    last = power[:, at - max(reach, pause // 8) : at].mean(axis=1)
    halfway = power[:, at - pause // 2 - reach : at - pause // 2 + 1].mean(axis=1)
    mean = power.mean(axis=1)
    is_noise = (halfway < FLAT * last) & (last < mean / FLAT) & (pause > SEGMENTS * reach)
    # Most will do, as one that is not in use holds only noise.
    return bool(np.mean((last <= share * mean) | is_noise) > 0.5)


def _burst_cuts(records: list[np.ndarray], inputs: int, segment: int | None) -> Cuts | None:
    """Plan a segment per burst, if they are evenly spaced and the structure rests in between.

    A dip of the force at a resonance is no rest, and nor is the slow zero crossing of a sweep.
    The pieces of a sweep also differ in their band, which bursts do not.
    """
    starts = [excitation.bursts_of(each[0]) for each in records]
    if not all(starts) or max(map(len, starts)) < 2 or sum(map(len, starts)) < inputs:
        return None
    spacing = min(int(np.diff(each).min()) for each in starts if len(each) > 1)
    cuts = Cuts("burst", segment or spacing, "none", starts)
    if cuts.length > spacing or not all(map(_rests_before, records, starts)):
        return None
    is_whole = segment or _are_even(starts) or cuts.left_out(records)[:inputs].max() < CUT_OFF
    forces = [each[0] for segments in cuts.segments(records) for each in segments]
    return cuts if is_whole and excitation.fill_one_band(forces) else None


def _are_even(starts: list[list[int]]) -> bool:
    spacings = np.concatenate([np.diff(each) for each in starts])
    return bool(len(spacings) > 1 and np.ptp(spacings) < EVEN * spacings.min())


def _rests_before(record: np.ndarray, starts: list[int]) -> bool:
    power = running_power(record)
    loud = np.flatnonzero(power[0] > SILENT * power[0].max())
    pauses = [(at, at - int(loud[loud < at].max(initial=0))) for at in starts[1:]]
    settled = [_have_settled(power, at, pause, RINGING) for at, pause in pauses]
    return not settled or 2 * sum(settled) > len(settled)


def _steady(records: np.ndarray, period: int) -> list[int]:
    """List the start of each period, but for the first ones while the response builds up."""
    count = records.shape[1] // period
    periods = records[:, : count * period].reshape(len(records), count, period)
    changes = np.square(np.diff(periods, axis=1)).sum(axis=2)
    floor = np.median(changes[:, len(changes[0]) // 2 :], axis=1) if count > 2 else np.inf
    unsettled = (4 * floor + 1e-12 * np.square(periods[:, 0]).sum(axis=1) < changes.T).any(axis=1)
    first = min(int(np.argmin(np.r_[unsettled, False])), count // 2)
    return [k * period for k in range(first, count)]
