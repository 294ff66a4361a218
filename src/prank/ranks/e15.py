"""The e15 rank rule of Epps and Krivitzky, Experiments in Fluids 60:121 and 60:126 (2019).

For a T × D matrix with T ≤ D, singular values s and λ = s²:

1. Fit the noise floor n and the noise level ε to the tail (`marchenko_pastur.py`).
2. The error of mode k is e_k = (ε / s_k) √((D − 1 + Σ λ_m (3 λ_k − λ_m) / (λ_m − λ_k)²) / D),
   summed over m ≠ k, and at most the ceiling c = √(2 / D) of a random vector.
3. The rank is the last k with log(e_k / c) / log(min e / c) above the tolerance.
4. Each kept value becomes √(s_k² − n_k²).

The paper uses it in its section 2.4.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..numerics.parallel import blocks
from .marchenko_pastur import fit_noise, noise_edge, unit_noise
from .spectrum import Selection, Spectrum, keep_leading

FEWEST_VALUES = 5  # fewer leave no tail whose level and scatter could both be fitted
NEXT_TO_ALL = 0.98  # of a set's series: in pure noise, a few stand out by chance
CACHED_TERMS = 2**17  # of the sum over pairs of modes: 1 MB at a time
LIKE_NOISE = 0.1  # the scatter of a tail's logarithm about the law, where it is white noise
MOST_ARE_NONZERO, MANY_VALUES = 0.8, 16  # a few zeros among so many values are copied channels
CLEAR_STEP = 1.5  # neighbours within noise are never this far apart at the top of a spectrum
NO_TAIL = (
    f"e15 needs at least {FEWEST_VALUES} singular values to fit a noise floor, so nothing was "
    "removed. Add responses, set a fixed rank, or use the method adaptive"
)
NO_NOISE = "e15 found no noise, so nothing was removed"
NO_SIGNAL = "e15 found nothing above the noise and kept rank 0"
FAINT = "e15 found nothing clearly above the noise, so what it kept may be noise"


def select(spectra: Sequence[Spectrum], tolerance: float) -> list[Selection]:
    """Keep the modes up to the last that is cleaner than `tolerance`, less their noise.

    The spectra belong to matrices of one shape. They share each array operation, since threads
    lose their time to the interpreter lock on many short ones.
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
    """Where next to no series of a set stands out from the noise, keep nothing of the rest."""
    faint = [k for k, each in enumerate(selections) if each.warning in (FAINT, NO_SIGNAL)]
    if len(faint) >= NEXT_TO_ALL * sum(each.singular_values[0] > 0 for each in selections):
        for k in faint:
            series[k], selections[k] = (
                0,
                replace(selections[k], kept=np.empty(0), warning=NO_SIGNAL),
            )


def _without_fit(spectrum: Spectrum) -> Selection | None:
    if spectrum.nonzero == 0:
        return keep_leading(spectrum, 0)
    if len(spectrum.values) < FEWEST_VALUES:
        return keep_leading(spectrum, spectrum.nonzero, NO_TAIL)
    if spectrum.noise_free or not _holds_noise(spectrum):
        return keep_leading(spectrum, spectrum.nonzero, NO_NOISE)
    return None


def _with_fit(spectra: list[Spectrum], tolerance: float) -> Iterator[Selection]:
    count, long_side = spectra[0].nonzero, spectra[0].long_side
    absolute = np.array([spectrum.values[:count] for spectrum in spectra])
    scales = absolute[:, :1]
    relative = absolute / scales
    fits = fit_noise(relative, long_side)
    levels = np.array([fit.error_level for fit in fits])
    most = min(max(spectrum.resolved for spectrum in spectra), count)
    both_errors = mode_errors(relative, long_side, levels, most).swapaxes(0, 1)
    floors = np.zeros((len(spectra), len(spectra[0].values)))
    floors[:, :count] = scales * [fit.floor for fit in fits]
    for spectrum, values, fit, errors, floor in zip(
        spectra, relative, fits, both_errors, floors, strict=True
    ):
        errors = errors[:, : spectrum.resolved]
        # In pure noise, the scale from cleanest mode to ceiling would promote a lucky mode.
        # Hankel matrices come in sets, which `drop_pure_noise` judges as a whole.
        faint = values[0] <= noise_edge(fit, long_side, spectrum.hankel)
        rank = (
            0
            if faint and not spectrum.hankel
            else _rank(values, errors, fit.floor[0], long_side, tolerance)
        )
        if rank == 0 and count < len(floor):  # an exact low rank with equal values
            yield keep_leading(spectrum, count, NO_NOISE)
            continue
        scale = spectrum.values[0]
        yield Selection(
            singular_values=spectrum.values,
            kept=scale * np.sqrt(np.maximum(values[:rank] ** 2 - fit.floor[:rank] ** 2, 0)),
            resolved=spectrum.resolved,
            noise_level=float(scale * fit.level),
            correlation=float(fit.correlation),
            noise_floor=floor,
            mode_errors=errors[0],
            warning=NO_SIGNAL if rank == 0 else FAINT if faint else None,
        )


def mode_errors(spectra: np.ndarray, long_side: int, levels: np.ndarray, modes: int) -> np.ndarray:
    """The rms errors of the first singular vectors, capped at that of a random vector.

    `spectra` is (spectra, values), with a noise level each.
    Returns (2, spectra, modes): from mixing with all other modes, and with the weaker ones only.
    """
    energies = spectra**2
    sums = np.zeros((2, len(spectra), modes))
    # The published sum over m, rearranged so that no terms cancel: (λm + λk) / (λm − λk)².
    for block in blocks(modes, CACHED_TERMS // energies.size):
        own = energies[:, block]
        inverse = energies[:, None] - own[..., None]
        with np.errstate(divide="ignore"):
            np.reciprocal(inverse, out=inverse)
        near = inverse[..., block]
        stronger = _mixing(inverse[..., : block.start], own) + _mixing(np.tril(near, -1), own)
        weaker = _mixing(inverse[..., block.stop :], own) + _mixing(np.triu(near, 1), own)
        sums[:, :, block] = stronger + weaker, weaker
    variances = levels[:, None] ** 2 * ((long_side - spectra.shape[1]) / energies[:, :modes] + sums)
    return np.sqrt(np.minimum(variances, 2) / long_side)


def _mixing(inverse: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Σ_m (λm + λk) / (λm − λk)², from `inverse` (…, k, m) = 1 / (λm − λk) and `own` = λk."""
    return inverse @ np.ones(inverse.shape[-1]) + 2 * own * np.vecdot(inverse, inverse)


def _rank(
    values: np.ndarray, errors: np.ndarray, floor: float, long_side: int, tolerance: float
) -> int:
    published, from_below = errors / np.sqrt(2 / long_side)
    # Equal values mix freely and so reach the ceiling. Above a clear step in the spectrum that
    # is harmless, since they are kept together: only mixing with what lies below counts there.
    below = np.append(values[1 : len(published) + 1], np.inf)[: len(published)]
    at_step = values[: len(published)] > CLEAR_STEP * np.maximum(floor, below)
    as_groups = np.where(at_step, from_below, published)
    return max(_last_clean(published, tolerance), _last_clean(as_groups, tolerance))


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
    return bool(
        misfit < LIKE_NOISE or count > max(MOST_ARE_NONZERO * len(spectrum.values), MANY_VALUES)
    )
