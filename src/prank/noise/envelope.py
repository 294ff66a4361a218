"""How the noise is spread over the lags of the impulse response.

The noise on the lines is the Fourier transform of a noise along the lags. Where its variance is
the same at all lags, the lines are independent. A window makes it uneven, and neighbouring lines
then share their noise. The structure's response hides the noise of the first lags, which matter
most. So the envelope is read at the later ones. Lags are shares of the record, from 0 to 1.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .floor import DEVIATIONS, SLIGHT
from .prediction import Leftover

QUIET = 0.2  # the share of the patches that is taken to be free of ringing
STEEPEST = np.log(1e4)  # the most that the logarithm may fall: a window that ends at 1 %


@dataclass(frozen=True)
class Envelope:
    """The noise's variance over the lags t, in proportion to exp(`swing` · cos 2πt − `fall` · t).

    Windowed segments have a swing: 1.1 under a Hann window, and 2.9 under a flat top. An
    exponential window has a fall.
    """

    swing: float = 0
    fall: float = 0

    def sampled(self, count: int = 256) -> np.ndarray:
        """Return the variance at `count` evenly spaced lags, as a multiple of its mean."""
        lags = np.arange(count) / count
        variance = np.exp(self.swing * np.cos(2 * np.pi * lags) - self.fall * lags)
        return variance / variance.mean()

    @cached_property
    def highest(self) -> float:
        """The variance at the first lags, where a resonance has most of its energy."""
        return float(self.sampled()[0])

    @cached_property
    def redundancy(self) -> float:
        """The number of lines that are worth one with independent noise."""
        return float(np.mean(self.sampled() ** 2))

    @cached_property
    def rough_share(self) -> float:
        """The share of the noise that shows as roughness: a fourth difference weighs by sin⁸ πt."""
        variance = self.sampled()
        return float(np.average(variance, weights=np.hanning(len(variance)) ** 4))

    @property
    def early(self) -> float:
        """The factor from the rough noise to a white one that would disturb a resonance as much."""
        return self.highest / self.rough_share

    def logs_of(self, left: Leftover) -> np.ndarray:
        """Return the logarithms (responses, patches, quarters) of the noise that is `left`."""
        expected = left.lags @ self.sampled(left.lags.shape[2])
        return np.log(left.powers / expected.astype(np.float32))


def of_segments(plain: Leftover) -> Envelope:
    """Fit the swing of windowed segments to the `plain` powers, or return a flat envelope.

    No response comes before its force, so a rise towards the last lags is noise. It counts only
    if the early lags of the quiet patches mirror it.
    """
    logs, swings = np.log(plain.powers).mean(axis=0), np.linspace(0, 4, 5)
    rise, width = np.median(logs[:, 3] - logs[:, 2]), plain.lags.shape[2]
    if rise < max(2 * DEVIATIONS * plain.doubt / np.sqrt(len(logs)), SLIGHT / 2):
        return Envelope()
    rises = [np.diff(np.log(plain.lags[0, 2:] @ Envelope(s).sampled(width)))[0] for s in swings]
    found = Envelope(swing=float(np.interp(rise, rises, swings)))
    logs = found.logs_of(plain).mean(axis=0)
    is_mirrored = np.quantile(logs[:, :2].max(axis=1) - logs[:, 2], QUIET) < 2 * SLIGHT
    return found if is_mirrored else Envelope()


def of_window(plain: Leftover, predicted: Leftover) -> Envelope:
    """Fit the fall of an exponential window to the quiet patches, or return a flat envelope.

    Ringing makes the `plain` powers fall faster, but does not last to their end, or does not fall
    in what is left once it is `predicted`.
    """
    (fall, at_end, doubt), (without_ringing, _, its_doubt) = map(_falls, (plain, predicted))
    least = min(fall, at_end + 2 * DEVIATIONS * doubt, without_ringing + its_doubt)
    is_window = least > max(DEVIATIONS * doubt, 2 * SLIGHT, fall / 2)
    return Envelope(fall=float(min(least, STEEPEST)) if is_window else 0)


def _falls(left: Leftover) -> tuple[float, float, float]:
    """Return the quiet patches' fall over all quarters, that over the last two, and its doubt."""
    width = left.lags.shape[2]
    logs, lags = np.log(left.powers).mean(axis=0), left.lags @ np.arange(width) / width
    whole, at_end = ((logs[:, k] - logs[:, 3]) / (lags[:, 3] - lags[:, k]) for k in (0, 2))
    doubts = np.sqrt(2) * left.doubt / (lags[:, 3] - lags[:, 0])
    quiet = whole < np.quantile(whole, QUIET) + DEVIATIONS * doubts
    return whole[quiet].mean(), at_end[quiet].mean(), doubts.mean() / np.sqrt(quiet.sum() / 2)
