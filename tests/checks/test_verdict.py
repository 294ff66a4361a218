import re

import numpy as np
import pytest
from helpers import decays, modal_frfs, unit_noise, with_noise

import prank
from prank.checks import verdict
from prank.checks.verdict import judge
from prank.display.advice import advise
from prank_study.studies.robustness.cases import System, make_case

CLEAN = modal_frfs(8, 5, 601)
NOISY = with_noise(CLEAN, 1)


@pytest.mark.parametrize("noise", ["white", "coloured", "mixed_units", "spikes_and_hum"])
@pytest.mark.parametrize("system", [System(6, 3, 5, lines=401), System(4, 1, 10, lines=601)])
def test_estimated_gains_follow_the_true_ones(system, noise):
    truth, noisy, _ = make_case(system, noise, [7])
    results = {method: prank.denoise(noisy, method) for method in ("prf", "hip")}
    found, before = judge(noisy.data, results), 1 - prank.consistency(truth.data, noisy.data)
    assert found.raw_error == pytest.approx(before, rel=0.5)
    for method, result in results.items():
        left = (1 - prank.consistency(truth.data, result.data)) / before
        assert 1 - found.gains[method] == pytest.approx(left, rel=0.2, abs=0.1)


def test_the_sentences_name_the_result_the_noise_and_the_place():
    good, harmful = prank.denoise(NOISY), prank.denoise(NOISY, "prf", prf=prank.Rank(1))
    first, second, third = advise(NOISY, {"prf": harmful, "hip": good}).split(". ")
    assert first == "Use the result of hip"
    assert re.match(r"The random noise is about \d0 % of the FRFs; hip removed about 9", second)
    assert second.endswith("prf added more error than it removed")
    assert third.startswith("No peak or band of hip is suspect")
    alone = advise(NOISY, {"prf": harmful})
    assert alone.startswith("Keep the raw data, or try the method adaptive")
    assert "Check prf at line" in alone


@pytest.mark.parametrize("level", [0, 1e-4])
def test_quiet_data_needs_no_filter(level):
    data = with_noise(CLEAN, level)
    text = advise(data, {"adaptive": prank.denoise(data, "adaptive")})
    assert "it needs no filter. The random noise is under 1 % of the FRFs. " in text


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (NOISY[..., :20], "few lines"),
        (0 * NOISY, "few lines"),
        (unit_noise(4, 600), "no resonance"),
        (unit_noise(4, 600).real, "decay"),
    ],
)
def test_no_advice_where_the_noise_cannot_be_told(data, reason):
    text = advise(data, {"hankel": prank.denoise(data, "hankel")})
    assert text.startswith("No result can be advised")
    assert reason in text


def test_decaying_signals_are_judged():
    noisy = with_noise(decays(), 0.3)
    assert judge(noisy, {"hip": prank.denoise(noisy)}).best == "hip"


def test_a_sample_speaks_for_large_data(monkeypatch):
    results = {"hip": prank.denoise(NOISY)}
    whole = judge(NOISY, results)
    monkeypatch.setattr(verdict, "SAMPLED_VALUES", NOISY.size // 3)
    assert judge(NOISY, results).gains == pytest.approx(whole.gains, abs=0.1)


def test_hip_is_not_advised_on_a_measured_beam(public_data):
    beam = prank.read(sorted((public_data / "beam-uff").glob("*.uff")))
    text = advise(beam, {"hip": prank.denoise(beam)})
    assert text.startswith("Keep the raw data, or try the method adaptive")
    assert "43.75 Hz in the response 5 / 1" in text
    assert np.isfinite(judge(beam.data, {}).raw_error)
