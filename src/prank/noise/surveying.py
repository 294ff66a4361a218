"""Estimate the noise of any spectra, or of the few responses that a check looks at."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..core import Responses
from ..data import as_lines, spread_rows
from .envelope import FLAT, Envelope, runs_backwards
from .local_fit import WINDOW
from .model import find_noise
from .padding import Padding, find_padding

SAMPLED = 16  # responses; a check must stay cheap beside the fastest filter


@dataclass(frozen=True)
class Survey:
    """The noise model of some responses, on their own lines and in their own units."""

    deviations: np.ndarray  # (responses, lines): the rms noise of each value
    unexcited: np.ndarray  # (lines,): where the force was absent, so the FRFs hold only noise
    envelope: Envelope = FLAT  # over the lags of the record, without any padding
    padding: Padding | None = None  # the empty lags, if the record was padded
    mirrored: bool = False  # whether the FRFs follow the other sign convention

    @property
    def padded(self) -> float:
        """The number of lines that padding made of each line of the record; 1 without padding."""
        return self.padding.factor if self.padding else 1

    def draw(self, rng: np.random.Generator) -> np.ndarray:
        """Draw new Gaussian noise (responses, lines) with these deviations and this envelope."""
        responses, lines = self.deviations.shape
        lags = self.padding.kept if self.padding else lines
        white = rng.standard_normal((responses, 2 * lags)).view(complex)
        variance = self.envelope.at(np.arange(lags) / lags)
        noise = fft.fft(white * np.sqrt(variance / (2 * variance.sum())))
        noise = self.padding.restore(noise) if self.padding else noise
        return self.deviations * (noise.conj() if self.mirrored else noise)

    @property
    def rms(self) -> np.ndarray:
        """The rms noise (lines,) over all the responses."""
        scale = self.deviations.max() or 1  # so that no square overflows
        return scale * np.sqrt(np.square(self.deviations / scale).mean(axis=0))


def survey(lines: np.ndarray) -> Survey:
    """Estimate the noise of the spectra `lines` (responses, lines), none of which is all zero."""
    scales = np.abs(lines).max(axis=1, keepdims=True)
    scaled = (lines / scales).astype(np.complex64)
    mirrored = runs_backwards(scaled)
    scaled = scaled.conj() if mirrored else scaled
    padding = find_padding(scaled)
    noise = find_noise(padding.cut(scaled) if padding else scaled, np.zeros(len(lines), int))
    variance, unexcited = noise.variance(), noise.unexcited
    if padding:
        variance = padding.stretch(variance)
        unexcited = padding.stretch(unexcited[None].astype(float))[0] > 0
    return Survey(np.sqrt(variance) * scales, unexcited, noise.envelope, padding, mirrored)


def survey_sample(responses: Responses) -> Survey:
    """Estimate the noise of a few evenly spread `responses`, which speak for all."""
    lines = as_lines(responses[spread_rows(responses.shape[0], SAMPLED)])
    live = lines[lines.any(axis=1)]
    if live.size == 0 or lines.shape[1] < WINDOW:
        return Survey(np.zeros((1, lines.shape[1])), np.zeros(lines.shape[1], bool))
    return survey(live)
