"""The adaptive filter, and the checks that need no truth."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import decays, error, modal_frfs, with_noise

import prank
from prank import Channel, Dataset, PrankWarning
from prank.physics import passivity, reciprocity
from prank_study.robustness import coupling
from prank_study.robustness.cases import System, make_case
from prank_study.robustness.scoring import modes_lost, peaks_invented
from prank_study.systems import receptance, superpose

HARD_CASES = ["hum-and-spikes", "mixed-sensors", "roving-hammer", "single-hit-plate", "sharp-peaks"]


def scores(truth, noisy):
    filtered = (prank.denoise(noisy, method).data for method in ("hip", "adaptive"))
    return [prank.consistency(truth, each) for each in (noisy, *filtered)]


@pytest.mark.parametrize(
    "noise", ["white", "coloured", "mixed_units", "spikes_and_hum", "force_dips", "partly_clean"]
)
@pytest.mark.parametrize(
    "system", [System(3, 1, 5), System(4, 4, 8, 0.02, 401, start=0.3, shift=0.002)]
)
def test_it_beats_both_hip_and_no_filter(system, noise):
    truth, noisy, _ = make_case(system, noise, [7])
    raw, hip, adaptive = scores(truth.data, noisy.data)
    assert 1 - adaptive < 0.8 * (1 - max(raw, hip))


@pytest.mark.parametrize("name", HARD_CASES)
def test_it_does_no_harm_on_the_hard_cases(public_data, name):
    case = np.load(public_data / "hard-cases" / f"{name}.npz")
    raw, hip, adaptive = scores(case["truth"], case["noisy"])
    assert adaptive > max(raw, hip) - 0.002


@pytest.mark.parametrize("hit", range(5))
def test_a_measured_hit_moves_towards_the_others(public_data, hit):
    frfs = np.array(
        [prank.read(path).data for path in sorted((public_data / "repeated-hits").iterdir())]
    )
    others, filtered = (
        np.delete(frfs, hit, axis=0).mean(axis=0),
        prank.denoise(frfs[hit], "adaptive").data,
    )
    assert prank.consistency(others, filtered) >= prank.consistency(others, frfs[hit])
    assert error(filtered, others) <= error(frfs[hit], others)


@pytest.mark.parametrize("level", [0, 1e-5])
def test_clean_data_stays(level):
    truth = make_case(System(6, 1, 30, lines=601), "clean", [1])[0].data
    assert (
        prank.consistency(truth, prank.denoise(with_noise(truth, level), "adaptive").data) > 0.999
    )


@pytest.mark.parametrize("shape", [(1, 1, 900), (3, 1, 400), (20, 5, 300)])
@pytest.mark.parametrize("slope", [1, 100])
def test_pure_noise_gives_no_peaks(shape, slope):
    deviation = np.geomspace(1, slope, shape[2])
    noise = with_noise(np.zeros(shape, complex), 1) * deviation
    assert np.abs(prank.denoise(noise, "adaptive").data / deviation).max() < 0.3


def test_units_of_a_channel_and_the_sign_convention_do_not_matter():
    noisy, units = with_noise(modal_frfs()), np.array([1e-9, 1, 1e4, 1])[:, None, None]
    plain = prank.denoise(noisy, "adaptive").data
    assert error(prank.denoise(noisy * units, "adaptive").data / units, plain) < 1e-6
    assert error(prank.denoise(noisy.conj(), "adaptive").data.conj(), plain) < 1e-6


def test_time_signals_and_windowed_noise():
    window = np.geomspace(1, 0.05, 1500)
    truth, noisy = window * decays(6, 1500), window * with_noise(decays(6, 1500), 0.2)
    assert error(prank.denoise(noisy, "adaptive").data, truth) < 0.35 * error(noisy, truth)


def test_the_noise_estimate_follows_a_known_noise():
    deviation = np.geomspace(0.1, 10, 801)
    noisy = modal_frfs(lines=801) + deviation * with_noise(np.zeros((4, 3, 801), complex), 0.5**0.5)
    assert np.percentile(np.abs(np.log(prank.denoise(noisy, "prf").noise / deviation)), 90) < 0.2


def test_the_warning_names_the_band_of_a_lost_mode():
    hertz = np.arange(640) * 2.0
    frfs = superpose(
        np.diag([1, 1, 0.5]),
        np.ones((1, 3)),
        2 * np.pi * np.array([200, 400, 900]),
        0.02,
        2 * np.pi * hertz,
        True,
    )
    dataset = Dataset(with_noise(frfs, 0.3), hertz, ("a", "b", "c"), ("",))
    with pytest.warns(PrankWarning, match=r"not noise at \d+ to 1278 Hz in the responses .*c"):
        (suspect,) = prank.denoise(dataset, "prf", prf=prank.Rank(2)).suspects
    assert suspect.first < 450 < suspect.last


@pytest.mark.parametrize("seed", range(4))
def test_the_warning_is_silent_where_hip_does_well(seed):
    assert not prank.denoise(with_noise(modal_frfs(8, 5, 601, seed=seed), 1)).suspects


def test_the_warning_fires_on_the_plate(public_data):
    assert prank.denoise(np.load(public_data / "hard-cases/single-hit-plate.npz")["noisy"]).suspects


def test_reciprocity_and_passivity_respect_order_and_sign():
    frfs = receptance(*coupling.chain(3, np.random.default_rng(0)), coupling.OMEGA)
    outputs = tuple(Channel("", node, way, "m", 8) for node, way in ((3, 1), (1, -1), (2, 1)))
    inputs = tuple(Channel("", node, 1, "N", 13) for node in (1, 2, 3))
    dataset = Dataset(
        frfs[[2, 0, 1]] * np.array([1, -1, 1])[:, None, None], coupling.OMEGA, outputs, inputs
    )
    assert reciprocity(dataset, dataset.data) == pytest.approx(1)
    assert (passivity(dataset, dataset.data), passivity(dataset, dataset.data.conj())) == (1, 0)
    noisy = replace(dataset, data=with_noise(dataset.data, 0.1))
    plain, averaged = (prank.denoise(noisy, reciprocal=flag).data for flag in (False, True))
    assert reciprocity(dataset, plain) < 1 - 1e-9 < reciprocity(dataset, averaged)
    assert error(averaged, dataset.data) < error(plain, dataset.data)
    with pytest.raises(prank.InputError, match="square"):
        prank.denoise(modal_frfs(), reciprocal=True)


def test_coupling_frfs_equals_assembling_matrices():
    parts = [coupling.chain(size, np.random.default_rng(size)) for size in coupling.SIZES]
    coupled = coupling.couple(*(receptance(*part, coupling.OMEGA) for part in parts))
    assert error(coupled, coupling.assembled(*parts)) < 1e-9


def test_lost_modes_and_invented_peaks_are_counted():
    truth = modal_frfs(4, 1)[:, 0]
    damaged = truth * np.where(np.abs(np.arange(301) - 90) < 9, 0.2, 1)
    damaged[:, 20] *= 9
    assert modes_lost(truth, damaged, np.array([90, 172, 255])) == 1
    assert (peaks_invented(truth, truth), peaks_invented(truth, damaged)) == (0, 1)
