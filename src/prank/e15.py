"""The e15 rank rule of Epps and Krivitzky, Experiments in Fluids 60:121 and 60:126 (2019)."""

import numpy as np

from .noise_floor import NoiseFit, fit_noise, noise_edge, unit_noise
from .spectrum import Selection, Spectrum, keep_leading

FEWEST_VALUES = 5
CLEAR_STEP = 1.5  # neighbours within noise are never this far apart at the top of a spectrum
NO_TAIL = (
    f"e15 needs at least {FEWEST_VALUES} singular values to fit a noise floor, so nothing was "
    "removed. Add responses, or choose the rank with prank.Rank"
)
NO_NOISE = "e15 found no noise, so nothing was removed"
NO_SIGNAL = "e15 found nothing above the noise and kept rank 0"


def select(spectrum: Spectrum, tolerance: float) -> Selection:
    """Keep the modes up to the last that is cleaner than `tolerance`, less their noise."""
    count, long_side = spectrum.nonzero, spectrum.long_side
    if count == 0:
        return keep_leading(spectrum, 0)
    if len(spectrum.values) < FEWEST_VALUES:
        return keep_leading(spectrum, count, NO_TAIL)
    if spectrum.noise_free or not _holds_noise(spectrum):
        return keep_leading(spectrum, count, NO_NOISE)

    scale = spectrum.values[0]
    values = spectrum.values[:count] / scale
    resolved = count if spectrum.resolved is None else min(spectrum.resolved, count)
    fit = fit_noise(values, long_side)
    errors = mode_errors(values, long_side, fit.error_level, np.arange(resolved))
    rank = _rank(values, spectrum, fit, errors, tolerance)
    if rank == 0 and count < len(spectrum.values):  # an exact low rank with equal values
        return keep_leading(spectrum, count, NO_NOISE)
    cleaned = np.sqrt(np.maximum(values[:rank] ** 2 - fit.floor[:rank] ** 2, 0))
    floor = np.zeros_like(spectrum.values)
    floor[:count] = scale * fit.floor
    return Selection(
        singular_values=spectrum.values,
        kept=scale * cleaned,
        resolved=resolved,
        noise_level=float(scale * fit.level),
        correlation=fit.correlation,
        noise_floor=floor,
        mode_errors=errors,
        warning=None if rank else NO_SIGNAL,
    )


def mode_errors(values: np.ndarray, long_side: int, level: float, modes: np.ndarray) -> np.ndarray:
    """The rms error of the singular vectors `modes`, capped at that of a random vector."""
    energies = values**2
    mixing = np.empty(len(modes))
    for first in range(0, len(modes), 32):  # in blocks, since the table is modes × values
        block = modes[first : first + 32]
        own = energies[block, None]
        gaps = np.square(energies - own)
        gaps[np.arange(len(block)), block] = np.inf
        with np.errstate(divide="ignore", over="ignore"):
            mixing[first : first + 32] = ((energies + own) / gaps).sum(axis=1)
    # The published sum, rearranged so that no terms cancel.
    variance = level**2 * ((long_side - len(values)) / energies[modes] + mixing)
    return np.sqrt(np.minimum(variance, 2) / long_side)


def _rank(
    values: np.ndarray, spectrum: Spectrum, fit: NoiseFit, errors: np.ndarray, tolerance: float
) -> int:
    edge = noise_edge(fit, spectrum.long_side, spectrum.hankel)
    if values[0] <= edge:
        return 0  # the scale from cleanest mode to ceiling would promote a lucky noise mode
    # Equal values mix freely and so reach the ceiling. Above a clear step in the spectrum that
    # is harmless, since they are kept together: only mixing with what lies below counts there.
    above = values[: min(len(errors), len(values) - 1)]
    steps = np.flatnonzero((above > edge) & (above > CLEAR_STEP * values[1 : len(above) + 1]))
    as_groups = errors.copy()
    for step in steps[-1:]:
        rest = spectrum.long_side - step
        as_groups[step] = mode_errors(values[step:], rest, fit.error_level, np.array([0]))[0]
    ceiling = np.sqrt(2 / spectrum.long_side)
    return max(_last_clean(each / ceiling, tolerance) for each in (errors, as_groups))


def _last_clean(relative_errors: np.ndarray, tolerance: float) -> int:
    clean = np.flatnonzero(relative_errors < relative_errors.min(initial=1) ** tolerance)
    return int(clean[-1]) + 1 if len(clean) else 0


def _holds_noise(spectrum: Spectrum) -> bool:
    """Zeros in a spectrum mean noise-free data, unless copied or dead channels cause them."""
    count = spectrum.nonzero
    if count == len(spectrum.values):
        return True
    if count < max(FEWEST_VALUES, len(spectrum.values) / 2):
        return False
    tail = slice(min(count // 2, count - FEWEST_VALUES + 1), count)
    misfit = np.log(spectrum.values[tail] / unit_noise(count, spectrum.long_side)[tail]).std()
    return bool(misfit < 0.1 or count > max(0.8 * len(spectrum.values), 16))
