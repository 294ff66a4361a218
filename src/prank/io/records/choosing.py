"""Choose how to average a shaker's records: by the options, by a clear kind, or else by trial."""

import numpy as np
from scipy import fft

from ...data import power, spread_rows
from ...errors import InputError
from ..options import Options
from .cuts import FADE, Cuts, overlapping, periods, whole
from .estimator import h1
from .excitation import SILENT, bursts_of, has_even_spectrum, is_steady, period_of, running_power

EXACT = 0.01  # of its power: a force that repeats so well is periodic beyond doubt
TRIED = 4  # responses, which speak for all
CLEARLY = 1.5  # the factor in the error by which a way must beat one that is listed before it
CLOSE = 1e-4  # of a response's power: to miss by less than this is as good as exact
EARLY = 0.02  # of the lags hold what an anti-alias filter or a delay puts before the force
UNEXCITED = 1e-6  # of the force's highest power: an FRF there is only noise, and predicts nothing


def plan_cuts(records: list[np.ndarray], inputs: int, options: Options) -> Cuts:
    """Plan the segments of `records`, each (channels, samples) with its forces first."""
    rows = [*range(inputs), *(inputs + spread_rows(len(records[0]) - inputs, TRIED))]
    if len(ways := _ways(records, inputs, options)) == 1:
        return ways[0]
    errors = np.array([_error(way, [each[rows] for each in records], inputs) for way in ways])
    return ways[np.argmax(errors <= CLEARLY * errors.min())]


def _ways(records: list[np.ndarray], inputs: int, options: Options) -> list[Cuts]:
    """List the ways that the options and the force leave, with the most fitting first."""
    force, segment, told = records[0][0], options.segment, options.excitation
    taper, shortest = options.taper and options.taper.lower(), min(len(r[0]) for r in records)
    level, steady = running_power(force), is_steady(force)
    is_even = has_even_spectrum(force, level)
    kind = told or ("random" if steady else "sweep" if is_even else "transient")
    ways = [overlapping(kind, records, inputs, segment, taper or "hann")]
    if told == "random" or taper not in (None, "none"):
        return ways
    found, changes = zip(*map(period_of, records[0][:inputs]), strict=True)
    period = found[0] if len({*found}) == 1 else 0
    fits_period = period and not told and (segment or period) % period == 0
    is_exact = fits_period and max(changes) < EXACT
    if told == "periodic" or (is_exact and all(_repeats(r[0], period) for r in records[1:])):
        return [periods(records, segment or period or shortest)]
    starts = [bursts_of(each[0]) or [0] for each in records]
    spacing = min((int(np.diff(each).min()) for each in starts if each[1:]), default=0)
    if told == "burst":
        return [Cuts(told, segment or spacing or shortest, "none", starts)]
    if len(records) >= inputs and segment in (None, shortest):
        if kind == "random" and is_even and not period:  # one period of a multisine
            return [whole("periodic", records, "none")]
        ending = taper or (FADE if level[-1] > SILENT * level.max() else "none")
        if kind == "sweep":  # one transform has no window's bias, and no dip to raise its noise
            ways.insert(0, whole(kind, records, ending))
        elif level[-1] <= SILENT * level.max():
            ways.append(whole("transient", records, ending))
    if kind != "sweep" and (segment or 1) <= spacing:
        ways.insert(0, Cuts("burst", segment or spacing, "none", starts))
    return [periods(records, segment or period), *ways] if fits_period else ways


def _repeats(force: np.ndarray, period: int) -> bool:
    changes = force[period:] - force[:-period]
    return bool(changes @ changes <= 2 * EXACT * force.var() * len(changes))


def _error(cuts: Cuts, records: list[np.ndarray], inputs: int) -> float:
    """Estimate the share of unseen responses that the FRFs of these `cuts` would miss.

    A fit with p numbers to n samples misses new ones by (n + p) / (n − p) times what it leaves
    (Akaike's final prediction error). A whole record leaves nothing, so the impulse responses are
    cut to half as many numbers as there are samples.
    """
    try:
        estimate = h1(cuts.segments(records), inputs)
    except InputError:  # these segments do not separate the forces
        return np.inf
    forced, samples = estimate.force_power, sum(each.shape[1] for each in records)
    floor = UNEXCITED * forced.max(axis=1, keepdims=True) + np.finfo(float).tiny
    frfs = estimate.frfs * forced / (forced + floor)
    lags = min(cuts.length, samples // (2 * inputs))
    kernels = np.roll(fft.irfft(frfs, cuts.length), early := int(EARLY * lags), axis=2)[..., :lags]
    missed = total = np.finfo(float).tiny
    for record in whole(cuts.kind, records, FADE).segments(records):  # an abrupt end fails them all
        count, spectra = record.shape[1], fft.rfft(record)[:, 1:]
        turn = np.exp(2j * np.pi * early * fft.rfftfreq(count)[1:])
        predicted = (fft.rfft(kernels, count)[..., 1:] * spectra[:inputs]).sum(axis=1) * turn
        missed += power(spectra[inputs:] - predicted).sum(axis=1)
        total += power(spectra[inputs:]).sum(axis=1)
    missed *= (samples + lags * inputs) / (samples - lags * inputs)
    return float(np.exp(np.log(np.minimum(missed, total) / total + CLOSE).mean()))
