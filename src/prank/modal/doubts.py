"""Assess a peak: how far its pole may be off, how many modes it holds, and why to doubt them."""

from dataclasses import dataclass

import numpy as np

from ..data import TINY, power
from ..noise import Envelope
from ..poles import Fit
from .deviations import residue_variance
from .doubles import rank_of
from .local_fit import NARROWEST, PoleSupport, WeightedFrfs
from .peaks import Peak
from .wording import BOUNDED

OWN_PART = 0.5  # of the FRFs at its frequency; each of four equal modes there would have so much
LEAST_PART = 0.15  # the same for a mode that is plain, such as a weak one beside a strong one
PLAIN = 10  # the support that makes a mode plain, unless it may be a flaw and has no peak
MOST_LEEWAY = 0.3  # of the FRFs; a mode that alone explains more is no flaw of the test
PEAK, PEAK_IF_FLAWED = 1.2, 1.5  # times the valleys to both sides, in the rms over the responses
TOWERING = 3  # the same for a peak that is a mode, whatever else lies around it
STRONG = 3  # the support that makes up for a missing peak, as on the flank of a stronger mode
EDGE, LEAST_EDGE = 2, 0.5  # half-widths to the end of the band, for any mode and for a plain one
VAGUE = 1 / 3  # of the half-width; beyond, three standard deviations reach zero damping
SHARP = 0.5  # lines of half-width; a narrower mode is sure if its place is, whatever its damping
SAME_SHAPE = 0.05  # 1 − MAC beyond the noise; a smaller change cannot be seen in a shape
CHANCE = 3  # standard deviations of what the noise does to 1 − MAC

OTHER_SHAPE = "the raw data shows another shape"
SHARED = "the pole is repeated, so any mix of its shapes is a mode too"


@dataclass(frozen=True)
class Assessment:
    """What holds for each of the `rank` modes of a peak. The pole's `deviation` is in lines.

    Where the lines leave its damping open, the `pole` has the most that they allow.
    """

    pole: complex
    rank: int
    deviation: float
    support: float
    doubt: str
    note: str


def assessed(
    filtered: WeightedFrfs | None,
    raw: WeightedFrfs,
    peaks: list[Peak],
    k: int,
    band: np.ndarray,
    window: float,
) -> Assessment:
    """Assess the k-th peak on the `raw` FRFs, and compare its shape with that in the `filtered`."""
    peak, fit, support = peaks[k], raw.fit(peaks, k), raw.support(peaks, k)
    single = fit
    if peak.parts:  # what one pole leaves of the peak counts as noise
        single = raw.fit([*peaks[:k], Peak(peak.pole), *peaks[k + 1 :]], k)
    deviation, rank = raw.deviation(single), rank_of(raw, fit, peak)
    reasons = [peak.doubt] if peak.doubt else []
    reasons += _reasons(fit, peak.pole, support, deviation, band)
    if filtered and _shape_gap(filtered.fit(peaks, k), fit, peak, raw.envelope) > SAME_SHAPE:
        reasons.append(OTHER_SHAPE)
    note, pole = SHARED if rank > 1 else peak.note, peak.pole
    if -pole.real < SHARP + window and -pole.real - window < deviation / VAGUE + NARROWEST:
        note = "; ".join(filter(None, (note, BOUNDED)))
        pole = complex(min(pole.real, -window) - deviation / VAGUE, pole.imag)
    return Assessment(pole, rank, deviation, support.ratio, "; ".join(reasons), note)


def _reasons(
    fit: Fit, pole: complex, support: PoleSupport, deviation: float, band: np.ndarray
) -> list[str]:
    """List the reasons that the `fit` to the raw data gives to doubt the mode at this `pole`."""
    may_be_flaw = support.height < min(support.leeway, MOST_LEEWAY)
    prominence = _prominence(fit, pole)
    has_peak = prominence > (PEAK_IF_FLAWED if may_be_flaw else PEAK)
    is_plain = support.ratio > PLAIN and (has_peak or not may_be_flaw)
    is_weak = support.ratio < STRONG or may_be_flaw
    # In a flawed test, the less a peak stands out, the more support it needs.
    is_swamped = support.ratio * prominence < PLAIN and support.leeway > MOST_LEEWAY
    is_swamped |= support.ratio < PLAIN and may_be_flaw and prominence < TOWERING
    to_edge = np.abs(band - pole.imag).min() / -pole.real
    found = {
        "it is a faint ripple on the FRFs": support.part < (LEAST_PART if is_plain else OWN_PART),
        "it has no peak, and explains little": is_weak and not has_peak,
        "much else around it is unexplained": is_swamped,
        "it lies at the end of the band": to_edge < (LEAST_EDGE if is_plain else EDGE),
        "the data leaves its damping open": deviation > VAGUE * max(-pole.real, SHARP),
    }
    return [reason for reason, holds in found.items() if holds]


def _prominence(fit: Fit, pole: complex) -> float:
    """Return the rms of a fit's FRFs at this `pole`, over the higher of the valleys beside it."""
    top = int(np.abs(fit.target.lines - pole.imag).argmin())
    sizes = np.linalg.norm(fit.target.whitened, axis=0) / fit.target.weights
    reach = max(int(-pole.real), 1)
    first = max(top - reach, 0)
    peak = first + sizes[first : top + reach + 1].argmax()
    return float(sizes[peak] / (max(sizes[: peak + 1].min(), sizes[peak:].min()) + TINY))


def _shape_gap(filtered: Fit, raw: Fit, peak: Peak, envelope: Envelope) -> float:
    """Return 1 − MAC between two fits of a `peak`, less what the raw noise explains."""
    ours, measured = peak.combined(filtered.residues), peak.combined(raw.residues)
    energy, count = power(measured).sum() + TINY, len(measured)
    explained = power(np.vdot(ours, measured)) / (power(ours).sum() + TINY)
    noise = residue_variance(raw, peak, envelope) * (count + CHANCE * np.sqrt(count))
    return float((energy - explained - noise) / energy)
