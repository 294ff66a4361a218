"""The one way to the noise of any spectra, with their padding and their sign convention."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..core import Responses, blocks, spread
from ..data import CACHED_ENTRIES, SAMPLED, as_lines, power, runs_of, some_rows, spread_rows
from .bound import Noise, bounded
from .coherence import ceiling
from .direction import runs_backwards
from .envelope import Envelope
from .floor import noise_floor
from .local_fit import FEWEST_LINES, WINDOW, local_misfits
from .padding import Folding, Padding, find_padding, record_end
from .unexcited import unexcited_lines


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

    def unbounded(self) -> "Survey":
        """Count all roughness as noise, also that which the bound leaves to the signal."""
        floor = noise_floor(self.frfs, local_misfits(self.frfs), np.zeros(len(self.frfs), int))
        variance = np.maximum(self.noise.variance, floor / np.float32(self.envelope.rough_share))
        return replace(self, noise=replace(self.noise, variance=variance))

    def only(self, rows: np.ndarray) -> "Survey":
        """Return the survey of the responses in these `rows`."""
        own = {name: getattr(self.noise, name)[rows] for name in ("variance", "undecided")}
        noise = replace(self.noise, **own)
        return replace(self, frfs=self.frfs[rows], scales=self.scales[rows], noise=noise)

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
    def rms(self) -> np.ndarray:
        """The rms noise (lines,) over all the responses."""
        scale = self.deviations.max() or 1  # so that no square overflows
        return scale * np.sqrt(np.square(self.deviations / scale).mean(axis=0))


def survey(
    lines: np.ndarray,
    inputs: np.ndarray | None = None,
    threads: int = 1,
    coherence: np.ndarray | None = None,
    folds: bool = False,
) -> Survey:
    """Estimate the noise of the spectra `lines` (responses, lines), none of which is all zero.

    `inputs` (responses,) tells which of them share a force; by default all do. `coherence` is
    a stored one, in the shape of `lines`. If it `folds` the padding away, nothing is restored.
    """
    scales = np.abs(lines).max(axis=1, keepdims=True)
    frfs = np.divide(lines, scales, out=np.empty(lines.shape, np.complex64))
    if mirrored := runs_backwards(frfs):
        np.conjugate(frfs, out=frfs)
    inputs = np.zeros(len(lines), int) if inputs is None else inputs
    if (padding := find_padding(frfs)) and folds:
        padding = Folding(**vars(padding))
    plain = padding.cut(frfs) if padding else frfs
    noise = _find_noise(plain, inputs, padding, threads)
    if coherence is not None:
        nearest = np.linspace(0, lines.shape[1] - 1, plain.shape[1]).round().astype(int)
        noise = noise.below(ceiling(plain, coherence[:, nearest]))
    return Survey(plain, scales, noise, padding, mirrored)


def survey_sample(responses: Responses, coherence: np.ndarray | None = None) -> Survey:
    """Estimate the noise of a few evenly spread `responses`, which speak for all."""
    rows = spread_rows(responses.shape[0], SAMPLED // 2)  # it must be cheap beside any filter
    lines = as_lines(responses[rows])
    live = lines.any(axis=1)
    if not live.any() or lines.shape[1] < WINDOW:
        none = np.zeros((1, lines.shape[1]))
        return Survey(none, np.ones((1, 1)), Noise(none, Envelope(), none > 0, none[0] > 0))
    return survey(lines[live], coherence=None if coherence is None else coherence[rows[live]])


def _find_noise(
    frfs: np.ndarray, inputs: np.ndarray, padding: Padding | None, threads: int
) -> Noise:
    """Estimate the noise of `frfs` (responses, lines), where `inputs` has each response's input.

    The FRFs must be scaled to about 1, decay in time, and have had their `padding` cut out.
    """
    rows = blocks(len(frfs), CACHED_ENTRIES // frfs.shape[1])
    misfits = np.vstack(list(spread(lambda k: local_misfits(frfs[k]), rows, threads, "Noise")))
    rough = noise_floor(frfs, misfits, inputs)
    if frfs.shape[1] < FEWEST_LINES:
        return Noise(rough, Envelope(), np.zeros(frfs.shape, bool), np.zeros(frfs.shape[1], bool))
    record = record_end(some_rows(frfs), some_rows(rough))
    found = bounded(frfs, rough, misfits, min(record, 1 - padding.left_over) if padding else record)
    unexcited = unexcited_lines(frfs)
    for start, stop in runs_of(unexcited):
        found.variance[:, start:stop] = power(frfs[:, start:stop]).mean(axis=1, keepdims=True)
    found.undecided[:, unexcited] = True
    return replace(found, unexcited=unexcited, record=1 if found.envelope.swing else record)
