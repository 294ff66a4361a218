"""FRFs that are estimated from simulated time records, so that neighbouring lines share noise.

The truth of each kind is what endless averaging would give. It includes the bias of the window,
which is no noise.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft
from scipy.signal import fftconvolve, get_window

from prank.io import h1

KINDS = ("hann", "flat_top", "burst", "padded_hit", "exponential_hit")
FRAMES = 6  # in a shaker's record: 6 bursts, or 11 segments that overlap by half
PADDING = 4  # a padded record is this many times as long as what was measured
WINDOW_END = 0.05  # of the exponential window
OVERSAMPLING = 1.28  # the Nyquist frequency over the last line, as in most analysers

Frfs = Callable[[np.ndarray], np.ndarray]  # from Hz to (outputs, inputs, lines)


def estimate(
    frfs: Frfs, hertz: np.ndarray, kind: str, noise: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The truth and the H1 estimate on the lines `hertz`, each (outputs, inputs, lines).

    Each input is a test of its own. The sensors have white noise, which alone would put the rms
    error `noise` on each line. Leakage adds to it.
    """
    step = hertz[1] - hertz[0]
    first = round(hertz[0] / step)
    samples = 2 * PADDING * int(np.ceil(OVERSAMPLING * (first + len(hertz)) / PADDING))
    fine = np.arange(FRAMES * samples // 2 + 1) * step / FRAMES
    # The sensors' anti-alias filter keeps the impulse responses short.
    beyond = np.clip((fine - hertz[-1]) / (fine[-1] - hertz[-1]), 0, 1)
    impulses = fft.irfft(frfs(fine) * np.cos(np.pi / 2 * beyond) ** 2)
    test = _hit if kind.endswith("hit") else _shaker
    tests = [test(each, kind, samples, noise, rng) for each in impulses.swapaxes(0, 1)]
    truth, noisy = np.moveaxis(np.array(tests), 0, 2)[..., first : first + len(hertz)]
    return truth, noisy


def _hit(
    impulses: np.ndarray, kind: str, samples: int, noise: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """One short hit, after a fiftieth of the record."""
    time = np.arange(samples)
    window = time < samples // PADDING if kind == "padded_hit" else WINDOW_END ** (time / samples)
    delay = samples // (50 * PADDING)
    clean = np.vstack([time == delay, np.roll(impulses, delay)[:, :samples]])
    disturbed = clean.copy()
    deviation = noise * window[delay] / np.linalg.norm(window)
    disturbed[1:] += deviation * rng.normal(size=clean[1:].shape)
    truth, noisy = (h1([each * window], 1).frfs[:, 0] for each in (clean, disturbed))
    return truth, noisy


def _shaker(
    impulses: np.ndarray, kind: str, samples: int, noise: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A random force: all the time under a window, or for the first half of each frame."""
    is_burst = kind == "burst"
    gate = np.arange(samples) < (samples // 2 if is_burst else samples)
    window = get_window("boxcar" if is_burst else kind.replace("_", ""), samples)
    starts = range(0, (FRAMES - 1) * samples + 1, samples if is_burst else samples // 2)
    force = rng.normal(size=FRAMES * samples) * np.tile(gate, FRAMES)
    responses = fft.irfft(fft.rfft(impulses) * fft.rfft(force))
    responses += noise * np.sqrt(len(starts) * gate.mean()) * rng.normal(size=responses.shape)
    records = np.vstack([force, responses])
    noisy = h1((records[:, k : k + samples] * window for k in starts), 1).frfs[:, 0]

    # On average, the impulse response is weighted by how far the two windows overlap at each lag.
    overlap = fftconvolve(window, (gate * window)[::-1]) / np.sum(gate * window**2)
    weighted = impulses[:, np.arange(1 - samples, samples)] * overlap
    folded = weighted[:, samples - 1 :] + np.pad(weighted[:, : samples - 1], [(0, 0), (1, 0)])
    return fft.rfft(folded), noisy
