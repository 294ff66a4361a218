"""The steps from FRFs to modes, in their order."""

import numpy as np

from ..data import Dataset, SiUnits
from ..errors import warn
from ..noise import Survey, si_units, survey
from .candidates import Candidates, find_candidates
from .choosing import choose, is_mode
from .deviations import pole_deviation
from .doubts import reasons, shape_gap
from .ema import FrequencyRange, band_around, band_of, local_residues, lsfd
from .found import Modes
from .local_fit import WeightedFrfs
from .poles import hertz, match
from .shapes import shape_channels, shapes_of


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
    si, live = si_units(raw, form), np.asarray(raw.data.any(axis=2))
    noise = survey(si.convert(raw.data)[live])
    plain = _as_recorded(source, si, live, noise)
    own = measured = WeightedFrfs.of(plain, live, noise)
    if filtered:
        measured = WeightedFrfs.of(_as_recorded(raw, si, live, noise), live, noise)
    mirrored = si.mirrored != noise.mirrored  # all responses can show what a few do not
    searched, step = band_of(plain, band), plain.step
    per_line, edges = 2 * np.pi * step, np.divide(searched, step)
    candidates = find_candidates(Dataset(own.frfs[:, None], own.numbers * step), searched, order)
    by_stability = np.argsort(-candidates.stability, kind="stable")
    poles, origins = choose(own, measured, candidates.poles[by_stability] / per_line, edges)

    window = raw.metadata.get("window_decay", 0) / per_line
    supports = [measured.support(poles, k) for k in range(len(poles))]
    raw_poles = [measured.refined(poles, k)[k] for k in range(len(poles))] if filtered else poles
    heights = [each.height for each in supports]
    kept = [k for k, pole in enumerate(poles) if is_mode(pole, raw_poles[k], heights[k], window)]
    # All modes take part in the fits, or those that were not named would bend the others.
    found = poles[kept] * per_line
    form, _, synthesis = lsfd(source, found, band_around(found, band), form, mirrored)
    residues = local_residues(plain, found, si.form or form) / si.scales.reshape(-1, 1)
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
        shapes=shapes_of(residues, raw),
        residues=residues,
        synthesis=synthesis,
        lscf_poles=candidates.poles[first],
        stability=candidates.stability[first],
        support=np.array([supports[k].ratio for k in kept]),
        candidates=candidates,
        dataset=raw,
        mirrored=mirrored,
    )


def _as_recorded(dataset: Dataset, si: SiUnits, live: np.ndarray, noise: Survey) -> Dataset:
    """Return the FRFs in SI units, unlabelled, and without the lines that padding added."""
    data = np.zeros((*live.shape, noise.frfs.shape[1]), complex)
    data[live] = noise.plain(si.convert(dataset.data)[live])
    hertz = dataset.abscissa[0] + dataset.step * noise.padded * np.arange(data.shape[2])
    return Dataset(data, hertz)


def _indices_of_named(named: list[float], found: np.ndarray) -> list[int]:
    indices = match(named, found)
    if missing := [f"{each:g}" for each, k in zip(named, indices, strict=True) if k is None]:
        warn(f"No mode was found within 2 % of {', '.join(missing)} Hz.", stacklevel=5)
    return sorted(k for k in indices if k is not None)


def _no_modes(raw: Dataset) -> Modes:
    poles, numbers, size = np.empty(0, complex), np.empty(0), raw.data[..., 0].size
    shapes, residues = (np.empty((rows, 0), complex) for rows in (len(shape_channels(raw)), size))
    lscf = poles, numbers, numbers, Candidates(poles, numbers, poles, numbers)
    return Modes(poles, numbers, (), shapes, residues, np.zeros_like(raw.data), *lscf, raw)
