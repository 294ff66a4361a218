"""The steps from FRFs to modes, in their order."""

from dataclasses import dataclass, replace

import numpy as np

from ..data import Dataset, SiUnits, in_band, shape_channels, zeroed_ends
from ..denoising import si_units
from ..errors import warn
from ..noise import FEWEST_LINES, Survey, survey
from .candidates import Candidates, find_candidates
from .checking import Check
from .choosing import choose, confirmed, is_inside, modes_among, with_named
from .delay import further_delay
from .doubles import shared_out, usual_scatter
from .doubts import assessed
from .ema import FrequencyRange, band_of, peak_residues
from .found import FoundModes
from .local_fit import WeightedFrfs
from .peaks import Peak, fitted_poles, poles_of
from .poles import match
from .searching import search
from .shapes import shapes_of
from .synthesis import Model


@dataclass(frozen=True)
class Request:
    """What the user asked of `modes`, whose docstring explains each field."""

    band: FrequencyRange
    frequencies: list[float]
    order: int
    form: str | None
    lscf_only: bool


def identify(dataset: Dataset, filtered: Dataset | None, request: Request) -> FoundModes:
    """Identify the modes of `filtered`, or else of the raw `dataset`, and check them on that.

    Where they ask for a delay, it is taken out and they are sought again.
    """
    found, delay = _identify(dataset, filtered, request), 0.0
    for _ in range(0 if request.lscf_only else 2):
        if not (more := further_delay(found)):
            break
        ahead = replace(found, delay=-(delay := delay + more))
        raw, *other = (replace(k, data=ahead.delayed(k.data)) for k in (dataset, filtered) if k)
        found = _identify(raw, next(iter(other), None), request)
    if delay:
        warn(f"The responses lag {1e3 * delay:.3g} ms behind the force. That is taken out.", 4)
        found = replace(found, dataset=dataset, delay=delay)
        found = replace(found, synthesis=found.delayed(found.synthesis))
    return _only_named(found, request.frequencies) if request.frequencies else found


def _identify(dataset: Dataset, filtered: Dataset | None, request: Request) -> FoundModes:
    # Zeroed ends of the band would pass for lines without noise, and outweigh all others.
    ends = zeroed_ends(dataset.data, FEWEST_LINES)
    measured_band = dataset.abscissa[[ends[0], -1 - ends[1]]]
    raw, source = (in_band(each, *measured_band) for each in (dataset, filtered or dataset))
    if not (raw.data.any() and source.data.any()):
        return _no_modes(dataset)

    # Weigh the FRFs by their noise, and all else that is rough. From here on, poles are in lines.
    si, live = si_units(raw, request.form), np.asarray(raw.data.any(axis=2))
    bounded = survey(si.convert(raw.data)[live], folds=True)
    noise = bounded.unbounded()
    plain = _as_recorded(source, si, live, noise)
    own = measured = WeightedFrfs.of(plain, live, noise, bounded.noise)
    if filtered:
        measured = WeightedFrfs.of(_as_recorded(raw, si, live, noise), live, noise, bounded.noise)
    band, per_line = band_of(plain, request.band), 2 * np.pi * plain.step
    edges = np.divide(band, plain.step)

    # Take candidates from LSCF, and search what they leave over.
    weighted = Dataset(own.frfs[:, None], own.numbers * plain.step)
    candidates = find_candidates(weighted, band, request.order, whole=request.lscf_only)
    stable = candidates.poles[np.argsort(-candidates.stability, kind="stable")] / per_line
    if request.lscf_only:
        poles = confirmed(own, measured, stable, edges)
    else:
        poles = search(measured, stable, edges)

    # Make peaks of the poles, and tell which of those are modes.
    peaks = list(map(Peak, poles))
    scatter = usual_scatter(measured, [each for each in peaks if is_inside(each, edges)])
    measured = replace(measured.with_usual_error(peaks), usual_scatter=scatter)
    peaks = choose(own, measured, poles, edges)
    window = raw.metadata.get("window_decay", 0) / per_line
    background = [each for each in peaks if not is_inside(each, edges)]
    peaks, kept = modes_among(measured, peaks, edges, stable, window, is_filtered=bool(filtered))
    named = np.divide(request.frequencies, plain.step)
    peaks, kept = with_named(own, peaks, kept, named, np.concatenate([poles, stable]))
    facts = [assessed(own if filtered else None, measured, peaks, k, edges, window) for k in kept]
    ranks = np.array([each.rank for each in facts], int)

    # Rebuild the FRFs from all modes, and compare them with the raw ones.
    check = Check(raw, si, noise, live, request.band, ends)
    of_modes = [fitted_poles([peaks[k]]) * per_line for k in kept]
    others, form = fitted_poles(background) * per_line, si.form or request.form
    model = Model.fitted(check, source, of_modes, ranks, others, form)

    # Get the shapes. A peak gives as many modes as the rank of its residues.
    poles = np.repeat(np.array([each.pole for each in facts], complex), ranks) * per_line
    facts = [each for each in facts for _ in range(each.rank)]
    windows = [measured.window(peaks, k) for k in kept]
    of_peaks = peak_residues(plain, peaks, windows, model.form) / si.scales.reshape(-1, 1)
    if measured.record < 1:  # the record holds only this share of a mode that still rings
        of_peaks /= 1 - np.exp(2 * np.pi * measured.record * poles_of(peaks)[kept].real)
    residues = shared_out(of_peaks, ranks, raw)
    lscf_poles, stability = candidates.nearest(poles, per_line)
    return FoundModes(
        poles=poles,
        deviations=np.array([each.deviation for each in facts]) * per_line,
        reasons=tuple(each.doubt for each in facts),
        shapes=shapes_of(residues, raw),
        residues=residues,
        synthesis=check.restored(model.frfs),
        lscf_poles=lscf_poles,
        stability=stability,
        support=np.array([each.support for each in facts]),
        candidates=candidates,
        dataset=dataset,
        mirrored=si.mirrored != noise.mirrored,  # all responses can show what a few do not
        unexplained=check.unexplained(model.frfs),
        notes=tuple(each.note for each in facts),
        model=model,
    )


def _as_recorded(dataset: Dataset, si: SiUnits, live: np.ndarray, noise: Survey) -> Dataset:
    """Return the FRFs in SI units, unlabelled, and without the lines that padding added."""
    data = np.zeros((*live.shape, noise.frfs.shape[1]), complex)
    data[live] = noise.plain(si.convert(dataset.data)[live])
    hertz = dataset.abscissa[0] + dataset.step * noise.padded * np.arange(data.shape[2])
    return Dataset(data, hertz)


def _only_named(found: FoundModes, named: list[float]) -> FoundModes:
    """List only the modes at the `named` frequencies, and those that share their poles."""
    indices = match(named, np.abs(found.poles) / (2 * np.pi))
    if missing := [f"{each:g}" for each, k in zip(named, indices, strict=True) if k is None]:
        warn(f"No mode was found within 2 % of {', '.join(missing)} Hz.", stacklevel=5)
    poles = found.poles[[k for k in indices if k is not None]]
    if others := np.count_nonzero(~np.isin(found.poles, poles)):
        warn(f"The modal fit also holds {others} more, which were not named.", stacklevel=5)
    return found.listing(np.flatnonzero(np.isin(found.poles, poles)))


def _no_modes(raw: Dataset) -> FoundModes:
    poles, numbers, size = np.empty(0, complex), np.empty(0), raw.data[..., 0].size
    shapes, residues = (np.empty((rows, 0), complex) for rows in (len(shape_channels(raw)), size))
    lscf = poles, numbers, numbers, Candidates(poles, numbers, poles, numbers)
    return FoundModes(poles, numbers, (), shapes, residues, np.zeros_like(raw.data), *lscf, raw)
