"""The e15 rank rule of Epps and Krivitzky, Experiments in Fluids 60:121 and 60:126 (2019).

For a T × D matrix with T ≤ D, singular values s and λ = s²:

1. Fit the noise floor n and the noise level ε to the tail (`marchenko_pastur.py`).
2. The error of mode k is e_k = (ε / s_k) √((D − 1 + Σ λ_m (3 λ_k − λ_m) / (λ_m − λ_k)²) / D),
   summed over m ≠ k, and at most the ceiling c = √(2 / D) of a random vector.
3. The rank is the last k with log(e_k / c) / log(min e / c) above the tolerance.
4. Each kept value becomes √(s_k² − n_k²).

The paper uses it in its section 2.4. Step 4 undoes its eq. 10.

Epps' own program takes e_1 for min e, and zeroes every value from the first below its floor. It
also includes both ends in the quantiles of the law, which fails for a square matrix.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..numerics.parallel import blocks
from .marchenko_pastur import fit_noise, noise_edge, unit_noise
from .spectrum import Selection, Spectrum, keep_leading

FEWEST_VALUES = 5  # fewer leave no tail whose level and scatter could both be fitted
NEXT_TO_ALL = 0.98  # of a set's series: in pure noise, a few stand out by chance
CACHED_TERMS = 2**16  # of the sum over pairs of modes: half a megabyte at a time
MODES_AT_ONCE = 64  # the terms among them are the slow ones, as each mode leaves itself out
LIKE_NOISE = 0.1  # the scatter of a tail's logarithm about the law, where it is white noise
MOST_ARE_NONZERO, MANY_VALUES = 0.8, 16  # a few zeros among so many values are copied channels
CLEAR_STEP = 1.5  # neighbours within noise are never this far apart at the top of a spectrum
NO_TAIL = (
    f"e15 needs at least {FEWEST_VALUES} singular values to fit a noise floor, so nothing was "
    "removed. Add responses, or set a fixed rank"
)
NO_NOISE = "e15 found no noise, so nothing was removed"
NO_SIGNAL = "e15 found nothing above the noise and kept rank 0"
FAINT = "e15 found nothing clearly above the noise, so what it kept may be noise"


def select(spectra: Sequence[Spectrum], tolerance: float) -> list[Selection]:
    """Keep the modes up to the last that is cleaner than `tolerance`, less their noise.

    The spectra, each (T,), belong to matrices of one shape. They share each array operation, since
    threads lose their time to the interpreter lock on many short ones.
    """
    selections = {k: _without_fit(spectrum) for k, spectrum in enumerate(spectra)}
    to_fit = [k for k, selection in selections.items() if selection is None]
    for count in {spectra[k].nonzero for k in to_fit}:
        alike = [k for k in to_fit if spectra[k].nonzero == count]
        selections.update(
            zip(alike, _with_fit([spectra[k] for k in alike], tolerance), strict=True)
        )
    return [selection for selection in selections.values() if selection]


def drop_pure_noise(series: np.ndarray, selections: list[Selection]) -> None:
    """Zero the faint rows of `series` (series, lines), if next to none stands out from noise."""
    faint = [k for k, each in enumerate(selections) if each.warning in (FAINT, NO_SIGNAL)]
    if len(faint) >= NEXT_TO_ALL * sum(each.singular_values[0] > 0 for each in selections):
        for k in faint:
            series[k], selections[k] = (
                0,
                replace(selections[k], kept=np.empty(0), warning=NO_SIGNAL),
            )


def _without_fit(spectrum: Spectrum) -> Selection | None:
    """Select from a spectrum (T,) that has no noise floor to fit. Return None for any other."""
    if spectrum.nonzero == 0:
        return keep_leading(spectrum, 0)
    if len(spectrum.values) < FEWEST_VALUES:
        return keep_leading(spectrum, spectrum.nonzero, NO_TAIL)
    if spectrum.noise_free or not _holds_noise(spectrum):
        return keep_leading(spectrum, spectrum.nonzero, NO_NOISE)
    return None


def _with_fit(spectra: list[Spectrum], tolerance: float) -> Iterator[Selection]:
    """Take steps 1 to 4 on `spectra`, each (T,), that have equally many nonzero values."""
    count, long_side = spectra[0].nonzero, spectra[0].long_side
    absolute = np.array([spectrum.values[:count] for spectrum in spectra])
    scales = absolute[:, :1]
    relative = absolute / scales
    fits = fit_noise(relative, long_side)
    resolved = np.minimum([spectrum.resolved for spectrum in spectra], count)
    errors = mode_errors(relative, long_side, fits.error_level, resolved.max())
    unresolved = np.arange(resolved.max()) >= resolved[:, None]
    # A value that is only estimated counts as being at the ceiling.
    relative_errors = np.where(unresolved, 1, errors / np.sqrt(2 / long_side))
    ranks = _ranks(relative, relative_errors, fits.floor[:, :1], tolerance)
    # In pure noise, the scale from cleanest mode to ceiling would promote a lucky mode.
    # Hankel matrices come in sets, which `drop_pure_noise` judges as a whole.
    is_faint = noise_edge(fits, long_side, spectra[0].hankel) >= 1
    ranks[is_faint & (not spectra[0].hankel)] = 0
    leading = np.s_[:, : ranks.max()]
    cleaned = scales * np.sqrt(np.maximum(relative[leading] ** 2 - fits.floor[leading] ** 2, 0))
    floors = np.zeros((len(spectra), len(spectra[0].values)))
    np.multiply(scales, fits.floor, out=floors[:, :count])
    for k, (spectrum, rank) in enumerate(zip(spectra, ranks.tolist(), strict=True)):
        if rank == 0 and count < len(spectrum.values):  # an exact low rank with equal values
            yield keep_leading(spectrum, count, NO_NOISE)
            continue
        yield Selection(
            singular_values=spectrum.values,
            kept=cleaned[k, :rank],
            resolved=spectrum.resolved,
            noise_level=float(spectrum.values[0] * fits.level[k]),
            correlation=float(fits.correlation[k]),
            noise_floor=floors[k],
            mode_errors=errors[0, k, : spectrum.resolved],
            warning=NO_SIGNAL if rank == 0 else FAINT if is_faint[k] else None,
        )


def mode_errors(spectra: np.ndarray, long_side: int, levels: np.ndarray, modes: int) -> np.ndarray:
    """Estimate the rms errors of the first singular vectors, capped at a random one's (step 2).

    `spectra` is (spectra, values), with a noise level each.
    Returns (2, spectra, modes): from mixing with all other modes, and with the weaker ones only.
    """
    energies = spectra**2
    sums = np.zeros((2, len(spectra), modes))
    # The published sum over m, rearranged so that no terms cancel: (λm + λk) / (λm − λk)².
    with np.errstate(divide="ignore"):
        for block in blocks(modes, min(MODES_AT_ONCE, 2 * CACHED_TERMS // spectra.shape[1])):
            own = energies[:, block]
            column, row = own[:, :, None], own[:, None]
            among = np.tril((row + column) / (row - column) ** 2, -1)  # the same for k and m
            stronger = among.sum(axis=2) + _mixing(own, energies[:, : block.start])
            weaker = among.sum(axis=1) + _mixing(own, energies[:, block.stop :])
            sums[:, :, block] = stronger + weaker, weaker
    variances = levels[:, None] ** 2 * ((long_side - spectra.shape[1]) / energies[:, :modes] + sums)
    return np.sqrt(np.minimum(variances, 2) / long_side)


def _mixing(own: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return Σ_m (λm + λk) / (λm − λk)², for λk = `own` (spectra, k) and `others` (spectra, m)."""
    sums, ones = np.zeros_like(own), np.ones(others.shape[1])
    if others.size == 0:
        return sums
    for some in blocks(len(own), CACHED_TERMS // (own.shape[1] * len(ones))):
        inverse = others[some, None] - own[some, :, None]
        np.divide(1, inverse, out=inverse)
        sums[some] = inverse @ ones + 2 * own[some] * np.vecdot(inverse, inverse)
    return sums


def _ranks(
    values: np.ndarray, relative_errors: np.ndarray, floors: np.ndarray, tolerance: float
) -> np.ndarray:
    """Rank each row of `values` (spectra, T) by its `mode_errors` over their ceiling (step 3)."""
    published, from_below = relative_errors
    modes = published.shape[1]
    # Equal values mix freely and so reach the ceiling. Above a clear step in the spectrum that
    # is harmless, since they are kept together: only mixing with what lies below counts there.
    below = np.full(published.shape, np.inf)
    below[:, : values.shape[1] - 1] = values[:, 1 : modes + 1]
    at_step = values[:, :modes] > CLEAR_STEP * np.maximum(floors, below)
    both = np.array([published, np.where(at_step, from_below, published)])
    is_clean = both < both.min(axis=2, initial=1, keepdims=True) ** tolerance
    return (is_clean * np.arange(1, modes + 1)).max(axis=(0, 2), initial=0)


def _holds_noise(spectrum: Spectrum) -> bool:
    """Tell whether values (T,) hold noise. Zeros deny it, unless they are of copied channels."""
    count = spectrum.nonzero
    if count == len(spectrum.values):
        return True
    if count < max(FEWEST_VALUES, len(spectrum.values) / 2):
        return False
    tail = slice(min(count // 2, count - FEWEST_VALUES + 1), count)
    misfit = np.log(spectrum.values[tail] / unit_noise(count, spectrum.long_side)[tail]).std()
    return bool(
        misfit < LIKE_NOISE or count > max(MOST_ARE_NONZERO * len(spectrum.values), MANY_VALUES)
    )
