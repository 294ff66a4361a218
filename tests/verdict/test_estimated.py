"""The verdict with no repeat, against a known truth."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import decays, modal_frfs, unit_noise, with_noise
from scipy.ndimage import uniform_filter1d

import prank
from prank import Rank, judge
from prank.models.systems import add_noise, chain_matrix, receptance
from prank.noise import Envelope, Noise, surveying
from prank.verdict import estimated
from workflow.scripts.robustness.cases import System, make_case
from workflow.scripts.robustness.dense_cases import KINDS, make_dense_case

CLEAN = modal_frfs(8, 5, 601)
NOISY = with_noise(CLEAN, 1)


@pytest.mark.parametrize(
    "noise", ["white", "coloured", "spikes_and_hum", "hann", "flat_top", "padded_hit"]
)
@pytest.mark.parametrize("system", [System(6, 3, 5, 0.01, 801), System(8, 1, 10, 0.01, 801)])
def test_estimated_gains_follow_the_true_ones(system, noise):
    truth, noisy, _ = make_case(system, noise, [7])
    results = [prank.denoise(noisy, method) for method in ("hip", "adaptive")]
    verdict, before = judge(noisy, *results), 1 - prank.consistency(truth.data, noisy.data)
    assert (verdict.best, verdict.measured) == ("adaptive", False)
    for result in results[1:] if "Only a repeat can rank" in str(verdict) else results:
        gain = 1 - (1 - prank.consistency(truth.data, result.data)) / before
        assert verdict.gains.get(result.method, -1) == pytest.approx(max(gain, -1), abs=0.3)


def test_a_result_is_judged_by_its_values_and_not_by_its_name_or_its_uncertainty():
    ours, hip = prank.denoise(NOISY, "adaptive"), prank.denoise(NOISY, "hip")
    idle = replace(ours, data=NOISY, uncertainty=0 * ours.uncertainty)
    assert judge(NOISY, idle).gains == {"adaptive": 0}
    verdict = judge(NOISY, prank.denoise(NOISY, "adaptive", prf=Rank(1)), hip)
    assert (verdict.best, verdict.gains["adaptive"] < 0) == ("hip", True)
    quieter = with_noise(CLEAN, 0.1)
    verdict = judge(quieter, prank.denoise(quieter, "adaptive", prf=Rank(1)))
    assert (verdict.best, verdict.gains) == (None, {})
    assert "adaptive has no estimated gain: it removed a smooth part" in str(verdict)


def test_the_sentences_call_it_an_estimate_and_give_sizes_that_can_be_checked():
    good = prank.denoise(NOISY, "hip")
    text = str(judge(NOISY, good))
    assert text.startswith("Use the result of hip. With no repeat this is an estimate, and it cov")
    assert f"moved {100 * np.median(np.abs(good.data / NOISY - 1)):.0f} % by hip" in text
    stated = float(text.partition("the noise is ")[2].split()[0])
    assert stated == pytest.approx(100 * np.median(np.abs(1 - CLEAN / NOISY)), rel=0.15)
    alone = str(judge(NOISY, prank.denoise(NOISY, "prf", prf=Rank(1))))
    assert alone.startswith("Keep the raw data, or try the method adaptive")
    assert "Check prf at line" in alone


@pytest.mark.parametrize("seed", range(4))
def test_it_cannot_choose_where_a_filter_removes_an_offset(seed):
    springs = chain_matrix([1] * 4)
    truth = receptance(np.eye(4), 0.002 * springs, springs, np.linspace(0, 2.5, 501))
    noisy = add_noise(truth, seed, 0.003, 0.06, 0.003, 0.05)
    noisy[1] += [[0.22], [0.16], [0.18], [0.16]]
    ph, ours = (
        prank.denoise(noisy, "ph", prf=Rank(4), hankel=Rank(12)),
        prank.denoise(noisy, "adaptive"),
    )
    verdict = judge(noisy, ours, ph)
    assert (verdict.best, verdict.gains) == (None, {})
    assert "cannot choose: ph removed a steady offset" in str(verdict)
    assert judge(noisy, ours, ph, repeat=truth).best == "ph"


@pytest.mark.parametrize("level", [0, 1e-4])
def test_quiet_data_needs_no_filter(level):
    data = with_noise(CLEAN, level)
    verdict = judge(data, prank.denoise(data, "adaptive"))
    assert verdict.best is None
    assert str(verdict).startswith("Use the raw data: it needs no filter.")


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (NOISY[..., :20], "few lines"),
        (0 * NOISY, "few lines"),
        (unit_noise(4, 600), "cannot be told from the structure"),
        (unit_noise(4, 600).real, "decay"),
    ],
)
def test_no_advice_where_the_noise_cannot_be_told(data, reason):
    verdict = judge(data, prank.denoise(data, "hankel"))
    assert (verdict.best, verdict.gains) == (None, {})
    assert str(verdict).startswith("No result can be advised")
    assert reason in str(verdict)


def test_decaying_signals_and_arrays_with_their_lines_first_are_judged():
    noisy = with_noise(decays(), 0.3)
    assert judge(noisy, prank.denoise(noisy, "hip")).best == "hip"
    turned = np.moveaxis(NOISY, 2, 0)
    assert judge(turned, prank.denoise(turned, "hip", axis=0)) == judge(
        NOISY, prank.denoise(NOISY, "hip")
    )


def test_a_sample_speaks_for_large_data(monkeypatch):
    result = prank.denoise(NOISY, "hip")
    whole = judge(NOISY, result)
    monkeypatch.setattr(estimated, "SAMPLED_VALUES", NOISY.size // 3)
    assert judge(NOISY, result).gains == pytest.approx(whole.gains, abs=0.1)


def test_hip_is_not_advised_on_a_measured_beam(public_data):
    beam = prank.read(sorted((public_data / "beam-uff").glob("*.uff")))
    text = str(judge(beam, prank.denoise(beam, "hip")))
    assert text.startswith("Keep the raw data, or try the method adaptive")
    assert "43.75 Hz in the response 5 / 1" in text


def test_a_small_gain_is_advised_only_if_a_repeat_shows_it():
    truth, noisy = make_dense_case("reverberant", 3, 0.1, [7])
    ours = prank.denoise(noisy, "adaptive")
    timid = replace(ours, data=0.9 * noisy.data + 0.1 * ours.data, method="timid")
    verdict = judge(noisy, timid)
    assert 0.05 < verdict.gains["timid"] < 0.2
    assert verdict.best is None
    assert "timid gained too little to be sure of" in str(verdict)
    assert judge(noisy, timid, repeat=truth).best == "timid"


@pytest.mark.parametrize("kind", KINDS)
def test_on_dense_data_it_advises_no_harm_and_does_not_rank_the_truth_lower(kind):
    truth, noisy = make_dense_case(kind, 3, 0.1, [7])
    ours = prank.denoise(noisy, "adaptive")
    verdict = judge(noisy, ours, replace(ours, data=truth.data, method="exact"))
    assert verdict.best == "adaptive"
    if "exact" in verdict.gains:
        assert verdict.gains["exact"] == verdict.gains["adaptive"]
        assert "Only a repeat can rank adaptive and exact" in str(verdict)
    else:
        assert "exact has no estimated gain: it may be exact" in str(verdict)
    blurred = replace(ours, data=uniform_filter1d(noisy.data, 9))
    assert prank.consistency(truth.data, blurred.data) < prank.consistency(truth.data, noisy.data)
    assert judge(noisy, blurred).best is None


def test_it_notices_when_the_adaptive_filter_itself_removes_signal(monkeypatch):
    def unbounded(frfs, floor, *_):
        return Noise(floor, Envelope(), np.zeros(frfs.shape, bool), np.zeros(frfs.shape[1], bool))

    monkeypatch.setattr(surveying, "bounded", unbounded)
    truth, noisy = make_dense_case("echoes", 3, 0.01, [7])
    harmed = prank.denoise(noisy, "adaptive")
    assert prank.consistency(truth.data, harmed.data) < prank.consistency(truth.data, noisy.data)
    verdict = judge(noisy, harmed)
    assert verdict.best is None
    assert "cannot be told from the structure" in str(verdict)


@pytest.mark.parametrize("settings", [{}, {"prf": prank.Rank(1)}])
def test_a_fresh_plain_result_saves_the_second_run_and_changes_no_gain(settings, monkeypatch):
    outputs = [prank.Channel("", k, 3, unit) for k, unit in enumerate(("g", "mm/s^2") * 2, 1)]
    data = prank.Dataset(with_noise(modal_frfs(4, 3, 401), 1), np.arange(401.0), outputs)
    result, runs = prank.denoise(data, "adaptive", **settings), []
    stored = replace(data, data=result.data, metadata={"method": "adaptive"})
    expected, run = prank.judge(data, stored), estimated._adapted
    monkeypatch.setattr(estimated, "_adapted", lambda *each: runs.append(1) or run(*each))
    found = prank.judge(data, result)
    assert (bool(found.best), len(runs)) == (bool(expected.best), len(settings))
    assert [*found.gains.values()] == pytest.approx([*expected.gains.values()], abs=0.01)

    result.data[0, 0, 50] = 0  # so it is no longer what the filter made
    prank.judge(data, result)
    prank.judge(replace(data, data=data.data[::-1]), prank.denoise(data, "adaptive", **settings))
    assert len(runs) == len(settings) + 2


def test_chance_errors_where_the_frfs_sink_below_the_noise_do_not_rank_the_truth_lower():
    for seed in (31001, 31002):  # two of the few draws with such errors
        truth, noisy = (
            each.data for each in make_dense_case("modal_to_dense", 1, 0.3, [seed, 1, 30, 14])
        )
        ours = prank.denoise(noisy, "adaptive")
        exact = replace(ours, data=truth, method="exact")
        gains = judge(noisy, ours, exact).gains
        assert gains.get("exact", 1) >= gains.get("adaptive", 0), seed
