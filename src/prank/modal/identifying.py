"""The steps from FRFs to modes, in their order."""

import numpy as np

from ..data import Dataset
from ..errors import warn
from .candidates import Candidates, find_candidates
from .choosing import choose, is_mode
from .deviations import pole_deviation
from .doubts import reasons, shape_gap
from .ema import FrequencyRange, band_around, local_residues, lsfd
from .found import Modes
from .local_fit import WeightedFrfs
from .poles import hertz, match
from .shapes import shapes_of


def identify(
    raw: Dataset,
    filtered: Dataset | None,
    band: FrequencyRange,
    named: list[float],
    order: int,
    form: str | None,
) -> Modes:
    """Identify the modes of `filtered`, or of `raw` if it is None, and check them on `raw`."""
    source = filtered or raw
    if not (raw.data.any() and source.data.any()):
        return _no_modes(raw)
    per_line, edges = 2 * np.pi * raw.step, np.divide(band, raw.step)
    measured = WeightedFrfs.of(raw)
    own = measured.holding(source, raw)
    candidates = find_candidates(Dataset(own.frfs[:, None], own.numbers * raw.step), band, order)
    by_stability = np.argsort(-candidates.stability, kind="stable")
    poles, origins = choose(own, measured, candidates.poles[by_stability] / per_line, edges)

    window = raw.metadata.get("window_decay", 0) / per_line
    supports = [measured.support(poles, k) for k in range(len(poles))]
    raw_poles = [measured.refined(poles, k)[k] for k in range(len(poles))] if filtered else poles
    heights = [each.height for each in supports]
    kept = [k for k, pole in enumerate(poles) if is_mode(pole, raw_poles[k], heights[k], window)]
    # All modes take part in the fits, or those that were not named would bend the others.
    found = poles[kept] * per_line
    form, _, synthesis = lsfd(source, found, band_around(found, band), form)
    residues = local_residues(source, found, form)
    if named:
        columns = _indices_of_named(named, hertz(found))
        kept, residues = [kept[k] for k in columns], residues[:, columns]

    deviations, doubts = [], []
    for k in kept:
        fit = measured.fit(poles, k)
        deviations.append(pole_deviation(fit, measured.envelope))
        gap = shape_gap(own.fit(poles, k), fit, measured.envelope) if filtered else 0
        doubts.append(reasons(fit, supports[k].ratio, deviations[-1], gap, edges))
    first = by_stability[origins[kept]]
    return Modes(
        poles=poles[kept] * per_line,
        deviations=np.array(deviations) * per_line,
        reasons=tuple(doubts),
        shapes=shapes_of(residues, raw.data.shape[:2], raw.pairs),
        residues=residues,
        synthesis=synthesis,
        lscf_poles=candidates.poles[first],
        stability=candidates.stability[first],
        support=np.array([supports[k].ratio for k in kept]),
        candidates=candidates,
        dataset=raw,
    )


def _indices_of_named(named: list[float], found: np.ndarray) -> list[int]:
    indices = match(named, found)
    if missing := [f"{each:g}" for each, k in zip(named, indices, strict=True) if k is None]:
        warn(f"No mode was found within 2 % of {', '.join(missing)} Hz.", stacklevel=5)
    return sorted(k for k in indices if k is not None)


def _no_modes(raw: Dataset) -> Modes:
    poles, numbers, size = np.empty(0, complex), np.empty(0), raw.data.shape[:2]
    shapes, residues = (np.empty((rows, 0), complex) for rows in (max(size), size[0] * size[1]))
    lscf = poles, numbers, numbers, Candidates(poles, numbers, poles, numbers)
    return Modes(poles, numbers, (), shapes, residues, np.zeros_like(raw.data), *lscf, raw)
