"""One table of hard cases with a known truth, and the rates on tests that are drawn at random."""

import numpy as np
import pytest
from helpers import decaying, error, modal_frfs, unit_noise

import prank
from workflow.scripts.robustness.dense_cases import make_dense_case
from workflow.scripts.robustness.harm import scored_tests
from workflow.scripts.robustness.harm_summary import summary_of

SAME, NO_HARM = "same", 1.1  # the result is the data itself; or at most so much error is left
NO_FLOOR = "cannot be told from signal"


def modes(rng, count, widths, responses=4, lines=800, band=(10, 790)):
    """Accelerances of so many modes, with half-widths in lines that are drawn from a range."""
    poles = -np.exp(rng.uniform(*np.log(widths), (count, 1))) + 1j * rng.uniform(*band, (count, 1))
    s = 1j * np.arange(1, lines + 1)
    return rng.normal(size=(responses, count)) @ (s**2 / (s - poles) / (s - poles.conj()))


def recorded(rng, count, widths, measured, responses=4):
    """Modes that still ring when the share `measured` of the record is over."""
    lags = np.arange(2048) / 2048
    poles = -rng.uniform(*widths, (count, 1)) + 1j * rng.uniform(20, 780, (count, 1))
    impulses = rng.normal(size=(responses, count)) @ np.exp(2 * np.pi * poles * lags).imag
    return np.fft.rfft(impulses * (lags < measured))[:, :800]


def echoes(rng, decibels, responses=2):
    """A diffuse tail of unit rms that has these levels over equal parts of the record."""
    levels = 10 ** (np.repeat(decibels, 1600 // len(decibels)) / 20)
    lags = unit_noise(responses, 1600, seed=rng.integers(999)) * levels
    return np.fft.fft(lags / np.linalg.norm(lags, axis=1, keepdims=True))


def tail(rng, decibels, responses=4, lines=1500):
    return decaying(decibels, responses, lines, rng.integers(2, 999))


def dense(rng, kind, responses, record=None):
    case = make_dense_case(kind, responses, 0.05, [rng.integers(999)], record)
    return [each.data for each in case]


def padded(rng, truth):
    noise = np.fft.fft(np.fft.ifft(unit_noise(*truth.shape)) * (np.arange(800) < 400))
    return truth, truth + 0.02 * np.median(np.abs(truth)) * noise


# Each has the truth from a generator, the noise over its median magnitude (None if the truth comes
# with its noisy twin), the most error that may be left in both scores, and words of a warning.
CASES = {
    "sharp modes": (lambda r: modes(r, 20, (0.02, 0.2)), 0.02, 1, ""),
    "sharp modes in one response": (lambda r: modes(r, 10, (0.01, 0.1), 1), 0.05, NO_HARM, ""),
    "ringing before a pre-trigger": (lambda r: recorded(r, 12, (0.05, 0.3), 0.96), 0.03, 0.6, ""),
    "40 modes on 200 lines": (lambda r: modes(r, 40, (0.1, 1), 4, 200, (5, 190)), 0.02, 1, ""),
    "a crowd at the bottom": (lambda r: modes(r, 30, (0.01, 0.1), 3, band=(3, 50)), 0.02, 1, ""),
    "a crowd at the top": (lambda r: modes(r, 40, (0.05, 0.2), 3, band=(730, 800)), 0.02, 1, ""),
    "padded while it rings": (
        lambda r: padded(r, recorded(r, 60, (0.1, 1), 0.5, 1)), None, NO_HARM, ""
    ),
    "no decay at all": (lambda r: tail(r, 0), 0.01, SAME, NO_FLOOR),
    "a decay of 6 dB": (lambda r: tail(r, 6, 2, 800), 0.01, SAME, NO_FLOOR),
    "a decay of 30 dB": (lambda r: tail(r, 30), 0.01, SAME, NO_FLOOR),
    "a short record of a slow decay": (lambda r: tail(r, 20, 1, 200), 0.02, NO_HARM, ""),
    "a slow decay behind a direct sound": (lambda r: 4 + tail(r, 8), 0.003, SAME, NO_FLOOR),
    "a tail that echoes renew": (
        lambda r: 2 + echoes(r, [3, 0, 0, 3, 3, 0, 0, 0]), 0.005, SAME, NO_FLOOR
    ),
    "a gated tail": (
        lambda r: echoes(r, [0, 0, 0, -200, -200, -200, -200, -200]), 0.02, NO_HARM, ""
    ),
    "a tail that starts late": (
        lambda r: echoes(r, [-200, -200, -200, 0, -5, -10, -15, -20]), 0.01, NO_HARM, ""
    ),
    "a decay of 120 dB": (lambda r: tail(r, 120), 0.1, 0.7, ""),
    "one tail among modes": (
        lambda r: np.vstack([modal_frfs(11, 1, 1500)[:, 0], 20 * tail(r, 90, 1)]), 0.05, 0.5, ""
    ),
    "a room": (lambda r: dense(r, "reverberant", 4), None, 1, ""),
    "echoes": (lambda r: dense(r, "echoes", 6), None, 1, ""),
    "overlapping modes": (lambda r: dense(r, "overlapping_modes", 2), None, 0.9, ""),
    "modal, then dense": (lambda r: dense(r, "modal_to_dense", 6), None, 1, ""),
    "a room under Hann": (lambda r: dense(r, "reverberant", 3, "hann"), None, NO_HARM, ""),
    "a room under a window": (
        lambda r: dense(r, "reverberant", 3, "exponential_hit"), None, NO_HARM, ""
    ),
    "a padded room": (lambda r: dense(r, "reverberant", 3, "padded_hit"), None, NO_HARM, ""),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_a_hard_case(name):
    make, level, most, words = CASES[name]
    for seed in range(4):
        made = make(np.random.default_rng(seed))
        noise = level and level * np.median(np.abs(made)) * unit_noise(*made.shape, seed=seed + 999)
        truth, noisy = (made, made + noise) if level else made
        result = prank.denoise(noisy)
        assert words in " ".join(result.warnings), seed
        if most == SAME:
            assert np.array_equal(result.data, noisy), seed
            continue
        before, after = (1 - prank.consistency(truth, each) for each in (noisy, result.data))
        assert after <= most * before, seed
        assert error(result.data, truth) ** 2 <= most * error(noisy, truth) ** 2, seed


def test_slow_tails_of_any_colour_are_seldom_taken_for_noise():
    harmed = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        colour = np.exp(np.interp(np.arange(400), np.linspace(0, 400, 8), rng.normal(size=8)))
        truth = (tail(rng, 2.5, 4, 400) + 3 * (seed % 2)) * colour ** (1 - seed % 2)
        noisy = truth + 0.03 * np.median(np.abs(truth)) * unit_noise(*truth.shape, seed=seed + 999)
        harmed += error(prank.denoise(noisy).data, truth) > NO_HARM * error(noisy, truth)
    assert harmed <= 3


def test_a_tail_whose_treble_dies_sooner_is_not_taken_for_noise_under_a_window():
    worst, share = 0, np.linspace(0, 1, 1200)
    for seed in range(40):
        rng = np.random.default_rng(seed)
        decibels = rng.uniform(20, 70)
        bass, treble = (tail(rng, factor * decibels, 3, 1200) for factor in (1, 1.6))
        truth = ((1 - share) * bass + share * treble) * (share + 0.05) ** (seed % 3)
        noisy = truth + 0.02 * np.median(np.abs(truth)) * unit_noise(*truth.shape, seed=seed + 999)
        worst = max(worst, error(prank.denoise(noisy).data, truth) / error(noisy, truth))
    assert worst**2 < 2


@pytest.mark.parametrize("draws", [48, pytest.param(400, marks=pytest.mark.slow)])
def test_random_tests_are_seldom_harmed_and_never_greatly(draws):
    rows = list(scored_tests({"method": "adaptive", "seed": 1, "draws": draws}))
    summary = summary_of(rows)
    assert int(summary["harmed"].split()[0]) <= max(0.02 * draws, 1)
    assert summary["by_over_twice"] == 0
    assert float(summary["left_by_consistency"]) < 0.25  # doing nothing leaves 1
    assert float(summary["left_squared"]) < 0.3
