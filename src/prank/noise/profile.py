"""How the power of FRFs falls over the lags in each patch of lines, and what that tells."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import distance_transform_edt, uniform_filter1d

from .envelope import SURE
from .floor import LEEWAY

STRETCHES = 8  # into which the lags are divided; the first holds any response, and is left out
POOLED = 24  # patches, of all responses together, over which a profile is averaged
TOO_HIGH = 1 / 3  # in the logarithm; a floor that is too high by less does no harm


@dataclass(frozen=True)
class Profile:
    """How the power of FRFs falls over the lags.

    `logs` (responses, patches, stretches) has the logarithm of the power over the floor, which is
    0 for plain noise. `doubt` (responses, patches, 1) is the standard deviation of each.
    """

    logs: np.ndarray
    doubt: np.ndarray

    @classmethod
    def of(cls, logs: np.ndarray, scatter: float) -> "Profile":
        """Average `logs` along the band, and over the responses unless one is far denser."""
        shared = cls._along_band(logs.mean(axis=0, keepdims=True), scatter, len(logs))
        own = cls._along_band(logs, scatter, 1)
        alone = own.lowest < np.minimum(shared.lowest, 0) - 2 * SURE * own.doubt
        doubt = np.where(alone, own.doubt, shared.doubt)
        return cls(np.where(alone, own.logs, shared.logs), doubt)

    @classmethod
    def _along_band(cls, logs: np.ndarray, scatter: float, responses: int) -> "Profile":
        """Average `logs`, each the mean of so many `responses`, over the neighbouring patches.

        Patches that are plainly dense by themselves are not mixed with the others.
        """
        span, scatter = 2 * max(POOLED // responses // 2, 1) + 1, scatter / responses**0.5
        plain = logs.min(axis=2, keepdims=True) < -SURE * max(scatter, TOO_HIGH)

        def summed(values: np.ndarray) -> np.ndarray:
            of_plain, of_others = (
                uniform_filter1d(values * each, span, axis=1, mode="constant")
                for each in (plain, ~plain)
            )
            return span * np.where(plain, of_plain, of_others)

        counts = summed(np.ones(plain.shape))
        return cls(summed(logs) / counts, scatter / np.sqrt(counts))

    @cached_property
    def lowest(self) -> np.ndarray:
        return self.logs.min(axis=2, keepdims=True)

    @property
    def late_fall(self) -> np.ndarray:
        """The least fall (responses, patches) from the first half of the record to its end.

        A decay falls from all those stretches. A force's noise, which the responses share and so
        do not average out, can by chance fall from one.
        """
        return self.logs[..., : STRETCHES // 2].min(axis=2) - self.logs[..., -1]

    @cached_property
    def quietest(self) -> np.ndarray:
        """Flags for the stretches that chance cannot tell from the quietest."""
        return self.logs <= self.lowest + SURE * self.doubt

    @cached_property
    def is_dense(self) -> np.ndarray:
        """Flags (responses, patches) for where some lags are clearly quieter than the floor."""
        is_quieter = self.lowest < -np.maximum(SURE * self.doubt, TOO_HIGH)
        return (is_quieter | self.falls_steadily)[..., 0]

    @cached_property
    def falls_steadily(self) -> np.ndarray:
        """Flags (responses, patches, 1) for where one exponential decay explains all stretches.

        It must end well below the floor. No noise then shows, even at the last lags. A line through
        all stretches sees that in a short record too, where no two of them differ clearly.
        """
        ramp = np.linspace(-1, 1, self.logs.shape[2])
        ramp /= np.linalg.norm(ramp)
        slope = (self.logs @ ramp)[..., None]  # as uncertain as one stretch
        line = self.logs.mean(axis=2, keepdims=True) + slope * ramp
        misfit = np.linalg.norm(self.logs - line, axis=2, keepdims=True)
        ends_low = line[..., -1:] < -np.log(LEEWAY)
        return (slope < -SURE * self.doubt) & (misfit < SURE * self.doubt) & ends_low

    def is_ringing(self, trusted: np.ndarray, possible: np.ndarray) -> np.ndarray:
        """Flag the patches in which dense FRFs fall until the end of the record.

        They do if they fall steadily, or still half as fast as before, since half of the last lags'
        power is then signal. Dense modes with hardly any damping do not fall, and look just like
        noise. So a patch follows the nearest clear one, unless it has plainly stopped falling, or
        has a floor that is `trusted`. Only the `possible` patches (patches,) can ring. The other
        flags are (responses, patches).
        """
        _, early, *_, late, last = np.moveaxis(self.logs, 2, 0)
        doubt, dense = self.doubt[..., 0], self.is_dense
        beyond_half = late - last - (early - late) / (STRETCHES - 4) / 2
        ringing = dense & (beyond_half > 0) & (self.late_fall > TOO_HIGH + 2 * doubt)
        ringing = (ringing | self.falls_steadily[..., 0]) & possible
        stopped = trusted | dense & (beyond_half < -3 * doubt)
        return ringing[nearest(ringing | stopped)] & ringing.any(axis=1, keepdims=True) & possible


def nearest(flags: np.ndarray) -> tuple[np.ndarray, ...]:
    """Index the nearest of the `flags` (responses, patches), in its own response if it has one."""
    apart = (flags.shape[1], 1)
    return tuple(distance_transform_edt(~flags, apart, False, return_indices=True))
