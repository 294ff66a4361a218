"""FRFs from arrays are those that a file of the same records gives."""

import numpy as np
import pytest
from scipy.signal import freqz, lfilter

import prank
from prank import InputError

pytestmark = pytest.mark.filterwarnings("ignore::prank.PrankWarning")
RNG, POLES = np.random.default_rng(0), ([1, -1.6, 0.97], [1, -0.4, 0.96])


def responses_to(forces):
    clean = np.stack([lfilter([1], each, forces.sum(axis=-2)) for each in POLES], axis=-2)
    return clean + 1e-4 * RNG.normal(size=clean.shape)


@pytest.mark.parametrize(
    ("forces", "options"),
    [
        (np.eye(1024)[[20, 22, 25], None], {"taper": "exponential:0.1", "drop_hits": 2}),
        (RNG.normal(size=(1, 16384)), {"segment": 1024, "band": (10, 400), "unit": "g/N"}),
    ],
)
def test_arrays_give_what_files_give(tmp_path, forces, options):
    responses = responses_to(forces)
    for k, hit in enumerate(np.array(np.concatenate([forces, responses], axis=-2), ndmin=3)):
        np.save(tmp_path / f"hit{k}.npy", hit)
    read = prank.read(tmp_path / "hit*.npy", force=1, rate=1000, **options)
    found = prank.estimate_frfs(forces, responses, 1000, **options)
    for name in ("data", "abscissa", "coherence", "force_spectrum"):
        assert getattr(found, name) == pytest.approx(getattr(read, name), nan_ok=True)
    assert found.halves.data == pytest.approx(read.halves.data)
    assert found.units == read.units
    for key in ("estimate", "window_decay"):
        assert found.metadata.get(key) == pytest.approx(read.metadata.get(key))


def test_hits_give_the_closed_form():
    hits = np.eye(1024)[[20, 22, 25]]
    found = prank.estimate_frfs(hits, responses_to(hits[:, None]), 1000)
    exact = [freqz([1], each, found.abscissa, fs=1000)[1] for each in POLES]
    assert found.data[:, 0] == pytest.approx(np.array(exact), abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((np.ones(64), np.ones((2, 60)), 100), {}, "same hits"),
        ((np.ones((64, 1)), np.ones((64, 1)), 100), {}, "channels, samples"),
        ((np.ones(64) * 1j, np.ones(64), 100), {}, "real time records"),
        ((np.ones(64), np.ones(64) * np.nan, 100), {}, "not finite"),
        ((np.ones(64), np.ones(64), 0), {}, "rate"),
        ((np.ones(64), np.ones(64), 100), {"force": 1}, "no option force"),
    ],
)
def test_bad_records_are_refused(arguments, options, cause):
    with pytest.raises(InputError, match=cause):
        prank.estimate_frfs(*arguments, **options)
