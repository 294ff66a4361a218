"""Whatever the force does, no part of the test is lost: each gives the known FRF."""

import re
import warnings

import numpy as np
import pytest
from helpers import error
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import prank
from prank import PrankWarning

RATE, LOW, HIGH = 1024, 5, 400
MODES = [signal.iirpeak(hertz, 20, RATE) for hertz in (60, 170, 330)]


def respond(force):
    return sum(signal.lfilter(*mode, force) for mode in MODES)


def known(hertz):
    return sum(signal.freqz(*mode, hertz, fs=RATE)[1] for mode in MODES)


def read(folder, force, noise=0.0, **options):
    rng = np.random.default_rng(1)
    channels = {"force": force, "acc": respond(force)}
    noisy = {k: v + noise * v.std() * rng.normal(size=len(v)) for k, v in channels.items()}
    np.savez(folder / "a.npz", fs=RATE, **noisy)
    return prank.read(folder / "a.npz", **options)


def misfit(dataset):
    inside = (dataset.abscissa > 4 * LOW) & (dataset.abscissa < 0.95 * HIGH)
    return error(dataset.data[0, 0, inside], known(dataset.abscissa[inside]))


@st.composite
def sweeps(draw):
    seconds, method = draw(st.integers(3, 30)), draw(st.sampled_from(["linear", "logarithmic"]))
    time, start = np.arange(seconds * RATE) / RATE, draw(st.sampled_from([0.2, 1, LOW]))
    share = time / seconds
    hertz = (
        start + (HIGH - start) * share if method == "linear" else start * (HIGH / start) ** share
    )
    force = np.sin(2 * np.pi * np.cumsum(hertz) / RATE + draw(st.sampled_from([0, 1.5])))
    for mode in draw(st.sets(st.sampled_from([60, 170, 330]))):  # the force dips at a resonance
        force *= 1 - 0.97 / (1 + ((hertz / mode - 1) / draw(st.sampled_from([0.02, 0.1]))) ** 4)
    force *= np.minimum(share / draw(st.sampled_from([1e-9, 0.05])), 1)
    force = np.pad(force, [draw(st.sampled_from([0, 500, 3000])) for _ in range(2)])
    return force[::-1].copy() if draw(st.booleans()) and force[0] == 0 else force


@st.composite
def gated_noise(draw):
    """Evenly spaced bursts, or a random force with pauses of any length."""
    rng = np.random.default_rng(draw(st.integers(0, 99)))
    if draw(st.booleans()):
        on, off = draw(st.integers(300, 2000)), draw(st.integers(600, 2000))
        spans = [(on, off)] * draw(st.integers(1, 12))
    else:
        spans = zip(rng.integers(3000, 12000, 5), rng.integers(50, 4000, 5), strict=True)
    gate = np.concatenate([np.arange(on + off) < on for on, off in spans])
    return np.pad(gate * rng.normal(size=len(gate)), (draw(st.sampled_from([0, 70, 900])), 0))


@settings(max_examples=150)
@given(sweeps() | gated_noise(), st.sampled_from([0, 1e-4]))
def test_sweeps_bursts_and_pauses_give_the_known_frf(tmp_path, force, noise):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dataset = read(tmp_path, force, noise)
    # A record that ends while the force is on has lost the rest of its response.
    assert misfit(dataset) < (0.2 if force[-300:].any() else 0.03), dataset.metadata["estimate"]
    assert not [each for each in caught if "leaves out" in str(each.message)]


def test_a_sweep_that_ends_at_rest_is_one_transform_and_names_its_whole_band(tmp_path):
    time = np.arange(8 * RATE) / RATE
    force = signal.chirp(time, 20, 8, 200) * signal.windows.tukey(len(time), 0.05)
    force = np.pad(force * np.clip(4 * np.abs(time - 4) - 2, 0, 1), (100, 1000))
    with pytest.warns(PrankWarning, match=r"excites only 1\d\.?\d* to 20\d\.?\d* Hz") as caught:
        dataset = read(tmp_path, force)
    assert f"sweep excitation by 1 force, over 1 × {len(force)}" in dataset.metadata["estimate"]
    band = [float(word) for word in str(caught[0].message).split()[4:7:2]]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        read(tmp_path, force, band=band)
    assert not [each for each in caught if "excites" in str(each.message)]


def test_what_an_estimate_leaves_out_is_told(tmp_path):
    force = np.tile(np.random.default_rng(0).normal(size=2048), 3)[:-500]
    with pytest.warns(PrankWarning, match=r"leaves out 2\d% of the energy.*incomplete period"):
        read(tmp_path, force)
    with pytest.warns(PrankWarning, match=r"leaves out \d+% of the energy of acc"):
        read(tmp_path, np.eye(1, 2048, 20)[0], segment=32)


def test_a_last_segment_takes_in_what_the_others_leave(tmp_path):
    force = np.random.default_rng(0).normal(size=3000)
    assert "over 3 × 1024" in read(tmp_path, force, segment=1024, taper="none").metadata["estimate"]


@pytest.mark.parametrize("count", [1, 2, 3])
def test_cuts_that_miss_much_give_way_to_the_whole_records(tmp_path, count):
    time = np.arange(20 * RATE) / RATE
    # Its first half-cycles are so slow that they look like bursts with rests in between.
    slow = np.tile(np.pad(np.hanning(700), (0, 1300)), 2)
    force = np.r_[slow, signal.chirp(time, 1, 20, HIGH, phi=90), np.zeros(400)]
    for k in range(count):
        np.savez(tmp_path / f"{k}.npz", fs=RATE, force=force, acc=respond(force))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dataset = prank.read(tmp_path / "*.npz")
    assert misfit(dataset) < 0.01, dataset.metadata["estimate"]
    assert not [each for each in caught if "leaves out" in str(each.message)]


def test_a_force_that_a_window_would_hide_takes_the_whole_record(tmp_path):
    rng = np.random.default_rng(0)
    force = rng.normal(size=40_000) * np.where(np.arange(40_000) < 480, 1, 0.02)
    force[:480] = np.sign(force[:480])
    dataset = read(tmp_path, np.pad(force, (0, 500)))
    assert "over 1 × 40500" in dataset.metadata["estimate"]
    assert misfit(dataset) < 0.03


@pytest.mark.parametrize("is_hit", [True, False])
@pytest.mark.parametrize(("noise", "hum"), [(0, 0), (1e-3, 0), (1e-3, 1)])
def test_a_channel_that_does_not_answer_the_force_is_named(tmp_path, is_hit, noise, hum):
    time = np.arange(4 * RATE) / RATE
    sweep = np.pad(signal.chirp(time[:3000], LOW, time[3000], HIGH, phi=90), (96, 1000))
    force = np.eye(1, len(time), 96)[0] if is_hit else sweep
    spare = 25 + noise * np.random.default_rng(0).normal(size=len(time))
    spare += hum * np.sin(2 * np.pi * 50 * time)
    undamped = signal.lfilter([0, 1], [1, -1.8, 1], force)
    np.savez(tmp_path / "a.npz", fs=RATE, force=force, a=respond(force), b=undamped, c=spare)
    with pytest.warns(PrankWarning) as caught:
        prank.read(tmp_path / "a.npz")
    (text,) = [str(each.message) for each in caught if "does not answer" in str(each.message)]
    assert text.startswith("The channel c in a.npz")


def earthquake(seed, seconds):
    share = (np.arange(4 * RATE) / RATE - 1).clip(0) / seconds
    return np.random.default_rng(seed).normal(size=len(share)) * share * np.exp(-share)


@pytest.mark.parametrize("seed", range(8))
def test_an_earthquake_beside_one_that_is_not_measured_is_averaged(seed):
    ground, sideways = earthquake(seed, 0.4), earthquake(seed + 99, 0.4)
    found = prank.estimate_frfs(ground, respond(ground + sideways / 3), RATE)
    assert "transient" in found.metadata["estimate"]
    assert found.coherence is not None
    assert misfit(found) < 0.35  # one transform leaves 0.6 or more


@pytest.mark.parametrize("seed", range(8))
def test_a_brief_earthquake_is_no_hit_and_takes_the_users_taper(seed):
    ground = earthquake(seed, 0.025)
    found = prank.estimate_frfs(ground, respond(ground), RATE)
    assert "hammer" not in found.metadata["estimate"]
    assert misfit(found) < 1e-3
    told = prank.estimate_frfs(ground, respond(ground), RATE, taper="hann", segment=2048)
    assert "2048 samples, with the taper hann" in told.metadata["estimate"]
    assert misfit(told) < 0.05


@pytest.mark.parametrize("seed", range(8))
def test_a_nearly_periodic_force_is_cut_into_its_periods(seed):
    rng = np.random.default_rng(seed)
    force = np.tile(rng.normal(size=800), 10) + 0.3 * rng.normal(size=8000)
    found = prank.estimate_frfs(force, respond(force), RATE)
    assert "periodic excitation by 1 force, over 10 × 800" in found.metadata["estimate"]
    assert "share their excitation" in found.halves.obstacle


@pytest.mark.parametrize(
    ("kind", "how"),
    [
        ("impact", "1 hammer hit"),
        ("periodic", "periodic.* × 2048 samples.*none"),
        ("burst", r"burst.*4 × 20\d\d samples.*none"),
        ("sweep", "sweep excitation"),
        ("random", "random.* × 1024 samples.*hann"),
    ],
)
def test_the_option_excitation_beats_the_guess(tmp_path, kind, how):
    force = np.tile(np.pad(np.random.default_rng(0).normal(size=700), (48, 1300)), 4)
    assert re.search(how, read(tmp_path, force, excitation=kind).metadata["estimate"])
