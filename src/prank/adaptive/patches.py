"""Look at short patches of lines in time: a structure rings down, and noise does not."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter, uniform_filter1d

from ..noise.local_fit import TINY, chance_level, power

WIDTH, HOP = 32, 16
SINE = np.sin(np.pi * (np.arange(WIDTH) + 0.5) / WIDTH).astype(np.float32)  # its squares add to 1
KAISER = np.kaiser(WIDTH, 9).astype(np.float32)  # keeps the strong first samples from the rest
LATE = slice(WIDTH // 2, -WIDTH // 8)  # the very last samples hold what leaks from the first
SAMPLED = 32  # responses that speak for all


def structured_part(whitened: np.ndarray, decay: float) -> np.ndarray:
    """A Wiener filter on short patches of lines, which passes only what noise cannot explain.

    Within a patch, whatever a structure does lies at early times. Noise lies at all times.
    """
    responses, lines = whitened.shape
    patches = _in_time(np.pad(whitened, [(0, 0), (HOP, HOP + -lines % HOP)]), SINE)
    time = np.r_[: WIDTH - 2, 0, 0] / WIDTH
    noise = np.maximum(np.exp(decay * (0.5 - time)), 1) / (2 * WIDTH)
    excess = power(patches) / noise.astype(np.float32)
    # Where the floor is a little low, the late times show it; unless peaks ring on everywhere.
    left = uniform_filter1d(excess[..., LATE].mean(axis=2, keepdims=True), 3, axis=1)
    if np.median(left) < 1.5:
        excess /= left.clip(1, 2)
    own = uniform_filter(excess, (1, 3, 3), mode=("nearest", "nearest", "wrap"))
    together = own.mean(axis=0)
    # Responses can share their noise, so the late times tell how much pooling really gains.
    late = together[:, LATE].astype(float)
    samples = np.clip(late.mean() ** 2 / (late.var() + TINY), 5, 5 * responses)
    patches *= np.maximum(_gain(own, 5), _gain(together, samples))
    pieces = fft.fft(patches, overwrite_x=True) * SINE
    return (pieces[:, 1:, :HOP] + pieces[:, :-1, HOP:]).reshape(responses, -1)[:, :lines]


def noise_decay(data: np.ndarray, floor: np.ndarray) -> float:
    """How far the logarithm of the noise's variance falls along the record; 0 unless it is sure.

    An exponential window makes it fall evenly and in all bands, which a structure does not.
    """
    sample = slice(None, None, len(data) // SAMPLED + 1)
    powers = power(_in_time(data[sample] / np.sqrt(floor[sample]), KAISER)) + TINY
    step = 7
    thirds = [np.log(powers[..., k : k + 6].sum(axis=2)).mean(axis=0) for k in range(8, 23, step)]
    scatter = 0.95 / np.sqrt(len(powers))  # of the difference of two such means, for plain noise
    fall = np.quantile(-np.diff(thirds, axis=0), 0.2, axis=1).min() + 0.75 * scatter
    doubt = max(4 * scatter / np.sqrt(powers.shape[1]), 0.1)
    return float(min(fall * WIDTH / step, np.log(1e3))) if fall > doubt else 0


def runs_backwards(frfs: np.ndarray) -> bool:
    """Whether the FRFs follow the other sign convention, so that their IRFs grow."""
    powers = power(_in_time(frfs[:: len(frfs) // SAMPLED + 1], SINE))
    early, late = powers[..., 2:11].sum(axis=2), powers[..., -10:-1].sum(axis=2)
    votes = ((late - early) / (late + early + TINY)).ravel()
    return bool(votes.sum() > 3 * np.linalg.norm(votes))


def _in_time(lines: np.ndarray, window: np.ndarray) -> np.ndarray:
    return fft.ifft(sliding_window_view(lines, WIDTH, axis=1)[:, ::HOP] * window, overwrite_x=True)


def _gain(excess: np.ndarray, samples: float) -> np.ndarray:
    stands_out = excess > max(float(chance_level(samples, 1e-6)), 1.3)
    return stands_out * (1 - 1 / np.maximum(excess, 1))
