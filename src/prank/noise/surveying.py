"""The one way to the noise of any spectra, with their padding and their sign convention."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import distance_transform_edt, maximum_filter1d

from ..core import Responses, blocks, spread
from ..data import (
    CACHED_ENTRIES,
    Dataset,
    SiUnits,
    as_lines,
    in_si,
    power,
    runs_of,
    some_rows,
    spread_rows,
)
from .coherence import ceiling
from .crowds import crowded_lines, is_raised
from .envelope import FLAT, PATCH, Envelope, find_envelope, runs_backwards
from .floor import FINEST, LEEWAY, noise_floor
from .leakage import leakage
from .local_fit import WINDOW, at_windows, local_misfits
from .padding import Padding, find_padding
from .quiet import bounded
from .unexcited import unexcited_lines

SAMPLED = 16  # responses; a check must stay cheap beside the fastest filter


@dataclass(frozen=True)
class Noise:
    """The noise of FRFs (responses, lines) in the plain form of a `Survey`."""

    rough: np.ndarray  # (responses, lines): the variance that shows as roughness along the lines
    envelope: Envelope  # how the noise of all responses is spread over the lags
    misfits: np.ndarray  # (responses, windows): the roughness of each few lines, unsmoothed
    unexcited: np.ndarray  # (lines,): where the force was absent, so the FRFs hold only noise
    variance: np.ndarray  # (responses, lines): of the whole noise
    undecided: np.ndarray  # (responses, lines): where noise cannot be told from signal

    @property
    def early(self) -> float:
        """The factor from `rough` to the white noise that would disturb a resonance as much."""
        return self.envelope.highest / self.envelope.rough_share

    def below(self, most: np.ndarray) -> "Noise":
        """Lower the variance to `most` (responses, lines), where it is clearly higher.

        What looked like noise is then mostly signal, and nothing tells the two apart.
        """
        lower = self.variance > LEEWAY * most
        variance = np.where(lower, most, self.variance).astype(self.variance.dtype)
        return replace(self, variance=variance, undecided=self.undecided | lower)


@dataclass(frozen=True)
class Survey:
    """The noise of some responses, and the plain form in which it was found.

    `frfs` (responses, kept) are the responses over their `scales` (responses, 1), without any
    `padding`, and conjugated if they were `mirrored`, which is the other sign convention.
    `noise` belongs to those. The properties are on the given lines, and in the given units.
    """

    frfs: np.ndarray
    scales: np.ndarray
    noise: Noise
    padding: Padding | None = None
    mirrored: bool = False

    @property
    def envelope(self) -> Envelope:
        return self.noise.envelope

    @cached_property
    def deviations(self) -> np.ndarray:
        """The rms noise of each value, as (responses, lines)."""
        return np.sqrt(self.stretched(self.noise.variance)) * self.scales

    @cached_property
    def unexcited(self) -> np.ndarray:
        """The (lines,) on which the force was absent, so that the FRFs hold only noise."""
        return self.stretched(self.noise.unexcited[None].astype(float))[0] > 0

    @property
    def undecided(self) -> np.ndarray:
        """The values (responses, lines) whose noise cannot be told from their signal."""
        return self.stretched(self.noise.undecided.astype(np.float32)) > 0

    def stretched(self, variances: np.ndarray) -> np.ndarray:
        """Interpolate smooth, real values from (responses, kept) to (responses, lines)."""
        return self.padding.stretch(variances) if self.padding else variances

    def plain(self, values: np.ndarray) -> np.ndarray:
        """Take the padding and the other sign convention out of FRFs (responses, lines)."""
        values = values.conj() if self.mirrored else values
        return self.padding.cut(values) if self.padding else values

    def restored(self, values: np.ndarray) -> np.ndarray:
        """Give FRFs (responses, kept) the padding and the sign convention of the given ones."""
        values = self.padding.restore(values) if self.padding else values
        return values.conj() if self.mirrored else values

    @property
    def padded(self) -> float:
        """The number of lines that padding made of each line of the record; 1 without padding."""
        return self.padding.factor if self.padding else 1

    @property
    def empty(self) -> float:
        """The share of the lags of `frfs`, at their end, that padding may have left empty."""
        return self.padding.left_over if self.padding else 0

    @property
    def rms(self) -> np.ndarray:
        """The rms noise (lines,) over all the responses."""
        scale = self.deviations.max() or 1  # so that no square overflows
        return scale * np.sqrt(np.square(self.deviations / scale).mean(axis=0))


def survey(
    lines: np.ndarray,
    inputs: np.ndarray | None = None,
    threads: int = 1,
    coherence: np.ndarray | None = None,
) -> Survey:
    """Estimate the noise of the spectra `lines` (responses, lines), none of which is all zero.

    `inputs` (responses,) tells which of them share a force; by default all do. `coherence` is
    a stored one, in the shape of `lines`.
    """
    scales = np.abs(lines).max(axis=1, keepdims=True)
    frfs = np.divide(lines, scales, out=np.empty(lines.shape, np.complex64))
    if mirrored := runs_backwards(frfs):
        np.conjugate(frfs, out=frfs)
    inputs = np.zeros(len(lines), int) if inputs is None else inputs
    padding = find_padding(frfs)
    plain = padding.cut(frfs) if padding else frfs
    noise = _find_noise(plain, inputs, padding, threads)
    # A gated response or a train of echoes ends in a cliff too, and would be removed as noise.
    if padding and ((all_noise := _is_mostly_noise(plain, noise)) or _is_unlike_a_hit(noise)):
        uncut = _find_noise(frfs, inputs, None, threads)
        # Finer than `is_measurable`, which would miss noise of 0.3 % after the cliff.
        noise_follows = np.mean(uncut.variance > FINEST * power(frfs)) > 1 / 2
        if all_noise or noise_follows:
            plain, noise, padding = frfs, uncut, None
    if coherence is not None:
        nearest = np.linspace(0, lines.shape[1] - 1, plain.shape[1]).round().astype(int)
        noise = noise.below(ceiling(plain, coherence[:, nearest]))
    return Survey(plain, scales, noise, padding, mirrored)


def _is_mostly_noise(frfs: np.ndarray, noise: Noise) -> bool:
    return bool(np.median(power(frfs).sum(axis=1) / noise.variance.sum(axis=1)) < LEEWAY)


def _is_unlike_a_hit(noise: Noise) -> bool:
    """Tell whether a record is too short to judge, rings to its end, or rises at both ends."""
    is_short = noise.variance.shape[1] < PATCH
    return bool(is_short or noise.undecided.mean() > 1 / 2 or noise.envelope.is_of_segments)


def survey_sample(responses: Responses, coherence: np.ndarray | None = None) -> Survey:
    """Estimate the noise of a few evenly spread `responses`, which speak for all."""
    rows = spread_rows(responses.shape[0], SAMPLED)
    lines = as_lines(responses[rows])
    live = lines.any(axis=1)
    if not live.any() or lines.shape[1] < WINDOW:
        none = np.zeros((1, lines.shape[1]))
        return Survey(none, np.ones((1, 1)), Noise(none, FLAT, none, none[0] > 0, none, none > 0))
    return survey(lines[live], coherence=None if coherence is None else coherence[rows[live]])


def _find_noise(
    frfs: np.ndarray, inputs: np.ndarray, padding: Padding | None, threads: int
) -> Noise:
    """Estimate the noise of `frfs` (responses, lines), where `inputs` has each response's input.

    The FRFs must be scaled to about 1, decay in time, and have had their `padding` cut out.
    """
    unexcited = unexcited_lines(frfs)
    excited = frfs * ~unexcited if unexcited.any() else frfs
    rows = blocks(len(frfs), CACHED_ENTRIES // frfs.shape[1])
    misfits = np.vstack(list(spread(lambda k: local_misfits(excited[k]), rows, threads, "Noise")))
    if unexcited.any():
        misfits = misfits[:, _nearest_excited_windows(unexcited)]
    rough = noise_floor(excited, misfits, inputs)
    envelope = find_envelope(some_rows(excited), some_rows(rough))
    if envelope.is_of_segments:
        rough += leakage(excited, rough, misfits, envelope.rough_share)
    floor = some_rows(rough) / envelope.rough_share  # on unexcited lines, that of their neighbours
    for start, stop in runs_of(unexcited):
        level = power(frfs[:, start:stop]).mean(axis=1, keepdims=True)
        rough[:, start:stop] += level * envelope.rough_share
    empty = padding.left_over if padding else 0
    variance, ringing = bounded(frfs, rough / envelope.rough_share, envelope, empty)
    variance[:, unexcited] = rough[:, unexcited] / envelope.rough_share
    # A few sharp resonances can pass for unexcited lines, but they raise the floor around them.
    crowded = unexcited & is_raised(floor) & ringing.any(axis=0)
    supposed = np.where(unexcited, floor, some_rows(variance))
    crowded |= crowded_lines(some_rows(frfs), supposed, envelope)
    if crowded.any():
        np.minimum(variance, np.median(variance, 1, keepdims=True), out=variance, where=crowded)
    undecided = ringing & ~unexcited | crowded
    return Noise(rough, envelope, misfits, unexcited & ~crowded, variance, undecided)


def _nearest_excited_windows(unexcited: np.ndarray) -> np.ndarray:
    """Return for each window the index of the nearest window that has no unexcited line."""
    touched = at_windows(maximum_filter1d(unexcited[None], WINDOW))[0]
    return distance_transform_edt(touched, return_distances=False, return_indices=True)[0]


def si_units(dataset: Dataset, form: str | None = None) -> SiUnits:
    """Do `in_si` with what only the noise tells: the sign convention, and a form that suits it.

    Padded FRFs become accelerances, since dividing by ω has smeared the padding over all lags.
    """
    if not dataset.is_frf:
        return in_si(dataset)
    found = survey_sample(dataset.data.reshape(-1, len(dataset.abscissa)))
    return in_si(dataset, form, found.mirrored, "accelerance" if found.padding else None)
