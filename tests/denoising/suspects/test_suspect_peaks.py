import numpy as np
import pytest
from helpers import modal_frfs, unit_noise, with_noise
from hypothesis import given
from hypothesis import strategies as st

import prank
from prank import PrankWarning
from prank.denoising.suspects.search import find_suspects

LINES = 1021  # leaves lines over after the last whole band


def resonance(line, half_width, height):
    return height * half_width / (half_width + 1j * (np.arange(LINES) - line))


def suspects_of(before, after):
    return find_suspects(before.reshape(-1, LINES), after.reshape(-1, LINES), 5, 1)


@pytest.mark.parametrize("half_width", [0.02, 0.2, 1, 3, 10])
@pytest.mark.parametrize("line", [60, 128, 1000])
def test_a_resonance_of_one_response_that_prf_removes_is_found(line, half_width):
    frfs = modal_frfs(8, 5, LINES)
    frfs[6, 2] += resonance(line, half_width, 25)
    with pytest.warns(
        PrankWarning, match=r"worst first: line \d+ in the response \(6, 2\) \(a peak.* lost"
    ):
        worst = prank.denoise(with_noise(frfs), "prf", prf=prank.Rank(3)).suspects[0]
    assert (worst.kind, worst.responses) == ("lost", ((6, 2),))
    assert worst.first <= line <= worst.last < worst.first + 12 + 5 * half_width


@given(
    st.integers(0, 39), st.floats(16, LINES - 17), st.floats(0.3, 8), st.sampled_from([1e-30, 1e9])
)
def test_lost_and_invented_peaks_are_found_anywhere_in_any_unit(response, line, width, unit):
    flat = np.full((40, LINES), 5 + 0j)
    peaked = flat + np.outer(np.arange(40) == response, resonance(line, width, 60))
    noise = unit_noise(40, LINES, seed=response)
    for kind, before, after in (("lost", peaked, flat), ("invented", flat, peaked)):
        (found,) = suspects_of(unit * (before + noise), unit * after)
        assert (found.kind, found.responses) == (kind, (divmod(response, 5),))
        assert found.first <= line <= found.last
        assert found.factor == pytest.approx(np.abs(peaked).max() / 5, rel=0.35)


@pytest.mark.parametrize("turn", [1, 1j, -1, -1j])
def test_a_resonance_on_a_strong_background_is_found_in_any_phase(turn):
    flat = np.full((1, LINES), 20 + 0j)
    (found,) = suspects_of(flat + resonance(300, 2, 12 * turn) + unit_noise(1, LINES), flat)
    assert (found.kind, found.line) == ("lost", pytest.approx(300, abs=1))


def test_the_worst_comes_first_and_a_shared_peak_is_one_suspect():
    flat = np.full((10, LINES), 5 + 0j)
    raw = flat + unit_noise(10, LINES)
    for response, line, height in ((1, 200, 20), (7, 700, 40), (3, 700, 90)):
        raw[response] += resonance(line, 1, height)
    found = [(each.line, each.responses) for each in suspects_of(raw, flat)]
    assert found == [(700, ((0, 3), (1, 2))), (200, ((0, 1),))]


def test_removing_many_spikes_is_no_harm():
    clean = modal_frfs(8, 5, LINES)
    spikes = np.zeros_like(clean)
    spikes[..., 50::100] = 30 * unit_noise(8, 5, 10, seed=3)
    assert not suspects_of(with_noise(clean) + spikes, clean)


def test_a_lone_spike_that_adaptive_removes_is_marked_and_named_once():
    noisy = with_noise(modal_frfs(4, 3, 801), 0.1)
    noisy[2, 1, 120] += 50
    result = prank.denoise(noisy, "adaptive")
    assert [(s.line, s.responses, s.may_be_spike) for s in result.suspects] == [
        (120, ((2, 1),), True)
    ]
    assert len(result.warnings) == 1


@pytest.mark.parametrize("seed", range(6))
def test_white_noise_raises_none(seed):
    noisy = with_noise(modal_frfs(8, 5, LINES, seed=seed), 0.2 * 2**seed, seed)
    assert not prank.denoise(noisy, "adaptive").suspects
    assert not prank.denoise(noisy, "prf", prf=prank.Rank(3)).suspects


def test_the_first_resonance_that_hip_cuts_in_a_measured_beam(public_data):
    beam = prank.read(sorted((public_data / "beam-uff").glob("*.uff")))
    result = prank.denoise(beam, "hip")
    worst = result.suspects[0]
    assert (beam.abscissa[worst.line], worst.responses[0]) == (43.75, (4, 0))
    assert "worst first: 43.75 Hz in the response 5 / 1" in result.warnings[0]
    assert not prank.denoise(beam, "adaptive").suspects
