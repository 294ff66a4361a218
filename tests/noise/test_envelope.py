"""The envelope of the noise over the lags, padding and unexcited lines, against closed forms."""

import numpy as np
import pytest
from helpers import error, modal_frfs, unit_noise, with_noise
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import get_window

from prank.noise.envelope import Envelope
from prank.noise.padding import find_padding
from prank.noise.surveying import survey
from prank.noise.unexcited import unexcited_lines

LINES = 2000
CLEAN = modal_frfs(12, 1, LINES)[:, 0]


def noise_along(variance, seed=1, responses=12):
    """Unit noise on the lines, whose variance over the lags has this shape."""
    lags = unit_noise(responses, len(variance), seed=seed) * np.sqrt(variance / variance.mean())
    return np.fft.fft(lags, norm="ortho")


def of_segments(window):
    """The circular autocorrelation of the squared window."""
    return np.fft.ifft(np.abs(np.fft.fft(get_window(window, LINES) ** 2)) ** 2).real


SHAPES = {
    "white": np.ones(LINES),
    "hann": of_segments("hann"),
    "hamming": of_segments("hamming"),
    "blackman": of_segments("blackman"),
    "exponential to 0.3": np.geomspace(1, 0.3, LINES) ** 2,
    "exponential to 0.05": np.geomspace(1, 0.05, LINES) ** 2,
}


@pytest.mark.parametrize("conjugate", [False, True])
@pytest.mark.parametrize("name", SHAPES)
def test_the_envelope_and_the_level_are_found_beside_the_resonances(name, conjugate):
    noisy = CLEAN + noise_along(SHAPES[name])
    found = survey(noisy.conj() if conjugate else noisy)
    assert error(found.envelope.sampled(LINES), SHAPES[name] / SHAPES[name].mean()) < 0.2
    assert np.median(found.rms) == pytest.approx(1, rel=0.1)
    assert found.padded == 1


def test_ringing_is_not_taken_for_a_window():
    positions = np.arange(20, LINES, 40) + np.random.default_rng(0).uniform(0, 25, (6, 50))
    ringing = (500 / (0.6 + 1j * (np.arange(LINES) - positions[..., None]))).sum(axis=1)
    assert survey(ringing + unit_noise(6, LINES)).envelope == Envelope()


def test_a_window_is_found_though_the_noise_under_it_dies_down_a_little():
    time = np.linspace(0, 1, LINES)
    assert survey(CLEAN + noise_along(np.exp(3 * time**2 - 9.5 * time))).envelope.fall > 0


@pytest.mark.parametrize("end", [0.3, 0.05, 0.01])
@pytest.mark.parametrize("level", [1e-3, 3e-3, 1e-2, 1e-1])
def test_the_window_of_a_hit_is_found_however_clean_the_record(level, end):
    for seed in range(4):
        rng, time = np.random.default_rng(seed), np.arange(4096) / 4096
        poles = 2 * np.pi * rng.uniform(120, 1700, 6) * (-0.01 + 1j)
        impulses = rng.normal(size=(4, 6)) @ np.exp(np.outer(poles, time)).imag
        found = survey(np.fft.rfft(with_noise(impulses, level * impulses.std()) * end**time))
        assert -found.envelope.fall == pytest.approx(2 * np.log(end), rel=0.2), seed
        assert not found.undecided.any(), seed


@given(st.floats(1.3, 8), st.integers(0, 99), st.sampled_from([1, 12]))
def test_padding_by_any_factor_is_found(factor, seed, responses):
    noise = noise_along(1.0 * (np.arange(LINES) < LINES / factor), seed, responses)
    padding = find_padding(CLEAN[:responses] / 30 + noise)
    assert padding.start == pytest.approx(LINES / factor, abs=8)
    assert error(padding.restore(padding.cut(noise)), noise) < 0.25  # the ends of the band differ


@given(st.floats(1e-3, 10), st.integers(0, 99), st.integers(64, 900))
def test_plain_data_has_no_padding_and_no_unexcited_line(level, seed, lines):
    noisy = with_noise(modal_frfs(1 + seed % 4, 1, lines, seed=seed), level, seed)[:, 0]
    assert find_padding(noisy) is None
    assert not unexcited_lines(noisy).any()
