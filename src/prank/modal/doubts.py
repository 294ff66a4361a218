"""Say why a mode may not be the structure's. Each `Fit` here has that mode's pole first."""

import numpy as np

from ..adaptive import Fit
from ..data import TINY, power
from ..noise import Envelope
from .deviations import residue_variance

OWN_PART = 0.5  # of the FRFs at its frequency; each of four equal modes there would have so much
PEAK = 1.2  # times the valleys to both sides, in the rms over the responses
STRONG = 3  # the support that makes up for a missing peak, as on the flank of a stronger mode
EDGE = 2  # half-widths to the end of the band; with fewer, one flank is hardly seen
VAGUE = 1 / 3  # of the half-width; beyond, three standard deviations reach zero damping
SAME_SHAPE = 0.05  # 1 − MAC beyond the noise; a smaller change cannot be seen in a shape
CHANCE = 3  # standard deviations of what the noise does to 1 − MAC

OTHER_SHAPE = "the raw data shows another shape"


def reasons(fit: Fit, support: float, deviation: float, gap: float, band: np.ndarray) -> str:
    """Return the reasons to doubt a mode as one text, which is empty if there are none.

    `fit` is made to the raw data. `gap` is the `shape_gap`. `deviation` and `band` are in lines.
    """
    pole, whitened = fit.poles[0], fit.target.whitened
    top = int(np.abs(fit.target.lines - pole.imag).argmin())
    own = np.linalg.norm(fit.residues[0]) * abs(fit.rows[0, top])
    found = {
        "it is a faint ripple on the FRFs": own < OWN_PART * np.linalg.norm(whitened[:, top]),
        "it has no peak, and explains little": support < STRONG and not _has_peak(fit, top),
        "it lies at the end of the band": np.abs(band - pole.imag).min() < -EDGE * pole.real,
        "the data leaves its damping open": deviation > -VAGUE * pole.real,
        OTHER_SHAPE: gap > SAME_SHAPE,
    }
    return "; ".join(reason for reason, holds in found.items() if holds)


def _has_peak(fit: Fit, top: int) -> bool:
    sizes = np.linalg.norm(fit.target.whitened, axis=0) / fit.target.weights
    reach = max(int(-fit.poles[0].real), 1)
    first = max(top - reach, 0)
    peak = first + sizes[first : top + reach + 1].argmax()
    return bool(sizes[peak] > PEAK * max(sizes[: peak + 1].min(), sizes[peak:].min()))


def shape_gap(filtered: Fit, raw: Fit, envelope: Envelope) -> float:
    """Return 1 − MAC between the residues of the two fits, less what the raw noise explains."""
    ours, measured = filtered.residues[0], raw.residues[0]
    energy, count = power(measured).sum() + TINY, len(measured)
    explained = power(np.vdot(ours, measured)) / (power(ours).sum() + TINY)
    noise = residue_variance(raw, envelope) * (count + CHANCE * np.sqrt(count))
    return float((energy - explained - noise) / energy)
