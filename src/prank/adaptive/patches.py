"""Look at short patches of lines in time: a structure rings down, and noise does not."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft
from scipy.ndimage import uniform_filter

from ..noise import chance_level

WIDTH, HOP = 32, 16
WINDOW = np.sin(np.pi * (np.arange(WIDTH) + 0.5) / WIDTH)


def structured_part(whitened: np.ndarray) -> np.ndarray:
    """A Wiener filter on short patches of lines, which passes only what noise cannot explain.

    Within a patch, whatever a structure does lies at early times. Noise lies at all times.
    """
    responses, lines = whitened.shape
    patches = _patches(whitened)
    power = (patches.real**2 + patches.imag**2) * (2 * WIDTH)
    own = uniform_filter(power, (1, 3, 3), mode=("nearest", "nearest", "wrap"))
    pooled = own.mean(axis=0)
    # Responses can share their noise, so the late times tell how much pooling really gains.
    late = pooled[:, WIDTH // 2 : -WIDTH // 8]
    samples = np.clip(late.mean() ** 2 / (late.var() + 1e-300), 5, 5 * responses)
    gains = np.maximum(_gain(own, 5), _gain(pooled, samples))
    pieces = fft.fft(patches * gains) * WINDOW
    total = np.zeros((responses, pieces.shape[1] + 1, HOP), complex)
    total[:, :-1] += pieces[..., :HOP]
    total[:, 1:] += pieces[..., HOP:]
    return total.reshape(responses, -1)[:, HOP : HOP + lines]


def early_excess(whitened: np.ndarray) -> float:
    """How much stronger the noise is at the start of the record than in its middle.

    An exponential window makes it so, while roughness only sees the middle.
    """
    power = (np.abs(_patches(whitened[:: len(whitened) // 32 + 1])) ** 2).mean(axis=0) + 1e-300
    ratios = np.log(power[:, 7:13].sum(axis=1) / power[:, 20:26].sum(axis=1))
    typical = np.median(ratios)
    doubt = 3 * np.median(np.abs(ratios - typical)) * np.sqrt(6 / len(ratios))
    return float(min(np.exp(typical * 16 / 13), 100)) if typical > doubt else 1


def runs_backwards(frfs: np.ndarray) -> bool:
    """Whether the FRFs follow the other sign convention, so that their IRFs grow."""
    power = np.abs(_patches(frfs[:: len(frfs) // 32 + 1])[:, 1:-2]) ** 2
    early, late = power[..., 2:11].sum(axis=2), power[..., -10:-1].sum(axis=2)
    votes = ((late - early) / (late + early + 1e-300)).ravel()
    return bool(votes.sum() > 3 * np.linalg.norm(votes))


def _patches(lines: np.ndarray) -> np.ndarray:
    padded = np.pad(lines, [(0, 0), (HOP, HOP + -lines.shape[1] % HOP)])
    return fft.ifft(sliding_window_view(padded, WIDTH, axis=1)[:, ::HOP] * WINDOW)


def _gain(power: np.ndarray, samples: float) -> np.ndarray:
    return np.where(power > max(chance_level(samples, 1e-6), 1.5), 1 - 1 / np.maximum(power, 1), 0)
