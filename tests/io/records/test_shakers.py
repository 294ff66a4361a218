"""Continuous excitation, against closed forms and scipy.signal."""

import numpy as np
import pytest
from helpers import error
from scipy import signal

import prank
from prank import InputError, PrankWarning
from workflow.scripts.datasets.mirror import block_frfs

RATE, SAMPLES = 1024, 2**15
SYSTEMS = [signal.iirpeak(hertz, 8, RATE) for hertz in (100, 180, 260, 330)]
NOISE = np.random.default_rng(0).normal(size=(4, SAMPLES))
TIME = np.arange(SAMPLES) / RATE


def multisine(samples, seed=0):
    turns = np.random.default_rng(seed).uniform(size=samples // 2 + 1)
    return np.fft.irfft(np.exp(2j * np.pi * turns)) * samples**0.5


def respond(force, system=0):
    return signal.lfilter(*SYSTEMS[system], force)


def true_frf(dataset, system=0):
    return signal.freqz(*SYSTEMS[system], dataset.abscissa, fs=RATE)[1]


@pytest.fixture
def read(tmp_path):
    def with_channels(channels, **options):
        np.savez(tmp_path / "a.npz", fs=RATE, **channels)
        return prank.read(tmp_path / "a.npz", **options)

    return with_channels


def test_a_random_force_in_a_csv_needs_no_option_and_agrees_with_scipy(tmp_path):
    force, response = NOISE[0] + 3, respond(NOISE[0]) + 0.05 * NOISE[1] - 7
    table, heading = np.c_[TIME, force, response], "Time [s],Force [N],Acc [g]"
    np.savetxt(tmp_path / "a.csv", table, delimiter=",", header=heading, comments="")
    with pytest.warns(PrankWarning, match="random excitation.*15 × 4096 samples.*hann"):
        dataset = prank.read(tmp_path / "a.csv")
    same = {"fs": RATE, "nperseg": 4096}
    hertz, power = signal.welch(force, scaling="spectrum", **same)
    cross = signal.csd(force, response, scaling="spectrum", **same)[1]
    assert np.allclose(dataset.abscissa, hertz)
    assert error(dataset.data[0, 0], cross / power) < 1e-10
    assert error(dataset.coherence[0, 0], signal.coherence(force, response, **same)[1]) < 1e-10
    assert error(dataset.force_spectrum[0, 0] ** 2, power) < 1e-10
    assert error(dataset.data[0, 0], true_frf(dataset)) < 0.08


@pytest.mark.parametrize("taper", ["hamming", "flattop"])
def test_segment_and_taper(read, taper):
    force, response = NOISE[0], respond(NOISE[0])
    dataset = read({"force": force, "acc": response}, segment=500, taper=taper)
    cross, power = (signal.csd(force, each, RATE, taper, 500)[1] for each in (response, force))
    assert error(dataset.data[0, 0], cross / power) < 1e-10


FORCES = {
    "random": (NOISE[0], "random.*hann", 0.01),
    "narrow random": (respond(NOISE[0], 1) + 0.05 * NOISE[1], "random.*hann", 0.02),
    "burst": (NOISE[0] * ((TIME + 1.9) % 2 < 1), "burst.*16 × 20\\d\\d samples.*none", 1e-9),
    "short burst": (NOISE[0] * ((TIME + 1.9) % 2 < 0.2), "burst.*none", 1e-9),
    "sweep": (signal.chirp(TIME, 0, TIME[-1], 512), "sweep.*1 × 32768", 0.03),
    "multisine": (np.tile(multisine(2048), 16), "periodic.*15 × 2048 samples.*none", 1e-9),
    "repeated noise": (np.tile(NOISE[0, :1000], 9), "periodic.*8 × 1000 samples", 1e-9),
    "repeated sweep": (np.tile(signal.chirp(TIME[:2048], 0, 2, 512), 8), "periodic.*2048", 1e-9),
}


@pytest.mark.parametrize("name", FORCES)
def test_each_excitation_is_told_apart_and_gives_the_known_frf(read, name):
    force, description, tolerance = FORCES[name]
    with pytest.warns(PrankWarning, match=description):
        dataset = read({"force": force, "acc": respond(force)}, band=(40, 460))
    assert error(dataset.data[0, 0], true_frf(dataset)) < tolerance
    assert name == "sweep" or np.median(dataset.coherence) > 0.99  # one transform has none
    with pytest.warns(PrankWarning, match=description.partition(".")[0]):
        measured = force + 0.01 * force.std() * NOISE[2, : len(force)]
        noisy = read({"force": measured, "acc": respond(force)}, band=(40, 460))
    assert error(noisy.data[0, 0], true_frf(noisy)) < 0.05


def test_two_correlated_forces_are_separated(read):
    forces = {"force 1": NOISE[0], "force 2": 1000 * (NOISE[0] + NOISE[1])}
    responses = {
        f"acc {k + 1}": respond(NOISE[0], 2 * k) + respond(forces["force 2"], 2 * k + 1) / 1000
        for k in range(2)
    }
    dataset = read(forces | responses)
    assert dataset.labels[1] == "acc 1 / force 2"
    for output, input in dataset.pairs:
        found = dataset.data[output, input] * 1000**input
        assert error(found, true_frf(dataset, 2 * output + input)) < 0.02
    assert np.median(dataset.coherence) > 0.999
    by_option = read(forces | responses, force="1,2")
    assert np.array_equal(by_option.data, dataset.data)


@pytest.mark.parametrize(
    ("second", "options", "cause"),
    [
        (2 * NOISE[0] + 0.01 * NOISE[1], {}, "too alike"),
        (0 * NOISE[0], {}, "too alike|could be the force"),
        (NOISE[1], {"segment": SAMPLES}, "at least 2 averages"),
        (NOISE[1], {"segment": SAMPLES + 1}, "only 32768 samples"),
        (NOISE[1], {"taper": "tapered"}, "does not suit random"),
        (NOISE[1], {"taper": "exponential:0.1"}, "hammer test has one force"),
        (NOISE[1], {"force": "force_b"}, None),
    ],
)
def test_what_cannot_be_estimated_is_refused(read, second, options, cause):
    with pytest.raises(InputError, match=cause or "no response follows"):
        read({"force_a": NOISE[0], "force_b": second, "acc": respond(NOISE[0])}, **options)


def test_a_band_without_force_is_named(read):
    force = signal.sosfilt(signal.butter(16, 200, fs=RATE, output="sos"), NOISE[0])
    with pytest.warns(PrankWarning, match=r"excites only 0.25 to 2\d\d.* Hz.*band"):
        read({"force": force, "acc": respond(force)})


def test_one_block_of_the_mirror_is_y_over_u(public_data, tmp_path):
    sources = [[public_data / f"mirror/{c}_300mV_{p}.npy" for p in ("train", "test")] for c in "uy"]
    expected = block_frfs(*sources)[0]
    u, y = (np.load(each[0])[:, :, :3, :1] for each in sources)
    np.savez(tmp_path / "block.npz", u=u, y=y)
    for k in range(3):
        table = np.c_[u[:, :, k, 0], y[:, :, k, 0]]
        np.savetxt(tmp_path / f"{k}.csv", table, header="u1 u2 u3 y1 y2 y3")
    told = {"columns": "time", "force": [1, 2, 3], "segment": 8192, "taper": "none"}
    for path, options in ((tmp_path / "block.npz", {}), (sorted(tmp_path.glob("*.csv")), told)):
        found = prank.read(path, rate=6400, band=expected.abscissa[[0, -1]], **options)
        assert error(found.data, expected.data) < 1e-12
        assert found.coherence is None
    whole = prank.read([each[0] for each in sources], rate=6400, band=expected.abscissa[[0, -1]])
    assert "periodic excitation by 3 forces, over 12 × 8192" in whole.metadata["estimate"]
    assert prank.consistency(whole.data, block_frfs(*sources)[1].data) > 0.98
