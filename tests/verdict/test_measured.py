"""The verdict against a repeat, and between the halves of time records."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import decays, error, hammer_hits, modal_frfs, with_noise
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import fftconvolve

import prank
from prank import Channel, Dataset, InputError, PrankWarning, judge
from prank.data import in_band, paired
from prank.data.channels import of_channels
from prank.scores.repeats import against_repeat
from prank.verdict.judging import MOST_WORK

CLEAN, HERTZ = modal_frfs(4, 3, 401), np.arange(401.0)
OUTPUTS = tuple(Channel("", node, 3, "m/s^2", 12) for node in (11, 12, 13, 14))
INPUTS = tuple(Channel("", node, 1, "N", 13) for node in (1, 2, 3))
DATA, REPEAT = (Dataset(with_noise(CLEAN, 1, seed), HERTZ, OUTPUTS, INPUTS) for seed in (1, 2))
RESULT = prank.denoise(DATA, "adaptive")
GAIN = 1 - against_repeat(DATA.data, RESULT.data, REPEAT.data)


@given(st.permutations([1, 2, 3, 4]), st.permutations([1, 2, 3]), st.booleans(), st.booleans())
def test_the_gain_is_the_score_in_any_order_unit_and_sign(outputs, inputs, in_g, turned):
    repeat = of_channels(REPEAT, outputs, inputs)
    factors, first = np.ones((4, 1, 1)), repeat.outputs[0]
    factors[0] = (1 / 9.80665 if in_g else 1) * (-1 if turned else 1)
    first = replace(first, unit="g" if in_g else "m/s²", direction=-3 if turned else 3)
    repeat = replace(repeat, data=repeat.data * factors, outputs=(first, *repeat.outputs[1:]))
    found = judge(DATA, RESULT, repeat=repeat)
    assert (found.best, found.measured) == ("adaptive", True)
    assert found.gains["adaptive"] == pytest.approx(GAIN) and GAIN > 0.2


def test_harm_is_a_negative_gain():
    found = judge(DATA, prank.denoise(DATA, "prf", prf=prank.Rank(1)), repeat=REPEAT)
    assert (found.best, found.gains["prf"] < -0.5) == (None, True)


def test_a_repeat_may_have_a_wider_band_and_fewer_responses():
    narrow = in_band(DATA, 50, 300)
    result = prank.denoise(narrow, "adaptive")
    found = judge(narrow, result, repeat=of_channels(REPEAT, [3], None))
    expected = against_repeat(narrow.data[2], result.data[2], REPEAT.data[2, :, 50:301])
    assert found.gains["adaptive"] == pytest.approx(1 - expected)
    assert "which has 3 of the 12 responses" in str(found)


@pytest.mark.filterwarnings("ignore::prank.PrankWarning")
def test_numbers_that_only_count_the_responses_are_not_taken_for_nodes(tmp_path):
    column = of_channels(REPEAT, None, [1])
    prank.write(tmp_path / "repeat.uff", column)
    counted = prank.read(tmp_path / "repeat.uff", ignore_dofs=True)  # nodes 1 to 4
    outputs = tuple(Channel("", node, 0, "m/s^2", 12) for node in (3, 5, 7, 9))
    data = replace(of_channels(DATA, None, [1]), outputs=outputs, inputs=counted.inputs)
    counted = replace(counted, outputs=tuple(replace(c, direction=0) for c in counted.outputs))
    assert paired(data, counted).data == pytest.approx(column.data, rel=1e-4)


def test_a_repeat_with_no_labels_is_paired_in_order_with_a_warning():
    with pytest.warns(PrankWarning, match="paired in order"):
        assert judge(DATA, RESULT, repeat=REPEAT.data).gains["adaptive"] == pytest.approx(GAIN)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"abscissa": 2 * HERTZ}, "grids differ"),
        ({"outputs": tuple(replace(c, node=c.node + 10) for c in OUTPUTS)}, "no DoFs in common"),
        ({"outputs": tuple(replace(c, unit="Pa") for c in OUTPUTS)}, "same quantity"),
        ({"data": REPEAT.data.real}, "only one holds FRFs"),
        ({"data": DATA.data}, "the data itself"),
    ],
)
def test_a_repeat_that_does_not_fit_is_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        judge(DATA, RESULT, repeat=replace(REPEAT, **changes))


def test_it_tells_a_smooth_difference_from_noise():
    assert "no filter removes" not in str(judge(DATA, RESULT, repeat=REPEAT))
    moved = replace(REPEAT, data=with_noise(modal_frfs(4, 3, 401, seed=3) / 2 + CLEAN, 1, 2))
    assert "no filter removes that part. The usual causes" in str(judge(DATA, RESULT, repeat=moved))


def test_the_hits_on_the_aircraft_differ_by_far_more_than_their_noise(public_data):
    hits = np.load(public_data / "aircraft/hits.npz")
    found = judge(
        hits["last_hit"], prank.denoise(hits["last_hit"], "adaptive"), repeat=hits["other_hits"]
    )
    assert "differ by far more than their noise" in str(found)
    # The gain against this repeat is about 4 %; the bounds are half of that to either side.
    assert 0.02 < found.gains["adaptive"] < 0.06


def read_records(folder, recordings, **options):
    for k, (force, response) in enumerate(recordings):
        np.savez(folder / f"{k}.npz", force=force, response=response)
    return prank.read(sorted(folder.iterdir()), rate=1024, **options)


def test_hits_are_their_own_repeat(tmp_path):
    hits = hammer_hits(5)
    dataset = read_records(tmp_path, hits, band=(5, 400))
    first, second = (np.fft.rfft(half.mean(axis=0))[:, 10:801] for half in (hits[1::2], hits[::2]))
    first, second = first[1] / first[0], second[1] / second[0]
    assert error(dataset.halves.data[:, 0, 0], np.array([first, second])) < 1e-9
    options = {"method": "hankel", "hankel": prank.Rank(6)}
    found = judge(dataset, prank.denoise(dataset, **options))
    expected = 1 - against_repeat(first, prank.denoise(first, **options).data, second)
    assert (found.measured, found.gains["hankel"]) == (True, pytest.approx(expected))
    assert expected > 0.2
    assert "2 of the 5 averages and comparing with the other 3, so it holds for half" in str(found)
    # Halves say nothing of data that has been changed since.
    changed = replace(dataset, data=with_noise(dataset.data))
    assert not judge(changed, prank.denoise(changed, "adaptive")).measured


def test_the_size_of_a_run_decides_whether_it_is_repeated_and_not_its_time(tmp_path):
    dataset = read_records(tmp_path, hammer_hits(4))
    quick = prank.denoise(dataset, "adaptive")
    assert judge(dataset, replace(quick, seconds=1e4)) == judge(dataset, quick)
    values = np.ones(round(2 * MOST_WORK ** (1 / 3)))
    large = replace(quick, method="hip", hankel=(prank.Selection(values, values, len(values)),))
    alone, both = judge(dataset, large), judge(dataset, large, quick)
    assert (alone.measured, both.measured, list(both.gains)) == (False, True, ["adaptive"])
    assert all("would take long to run again" in str(each) for each in (alone, both))


@pytest.mark.parametrize("kind", ["random", "periodic", "the same burst", "sweep"])
def test_the_halves_of_a_shaker_test_count_only_with_excitations_of_their_own(tmp_path, kind):
    random, time = np.random.default_rng(0).normal(size=2**15), np.arange(2**15)
    force = {
        "random": random,
        "periodic": np.tile(random[:4096], 8),
        "the same burst": np.tile(random[:4096] * (time[:4096] < 2000), 8),
        "sweep": np.sin(np.pi * time**2 / 2**16),
    }[kind]
    response = with_noise(fftconvolve(force, decays(1, 2000)[0, 0])[: 2**15], 8)
    dataset = read_records(
        tmp_path, [(force, response)], **{"taper": "hann"} if kind == "sweep" else {}
    )
    found = judge(dataset, prank.denoise(dataset, "adaptive"))
    assert found.measured == (kind == "random")
    assert ("were not compared, since" in str(found)) == (kind != "random")


def test_the_measured_hits_get_a_gain_from_their_records_alone(public_data):
    dataset = prank.read(sorted((public_data / "repeated-hits").iterdir()), force=1)
    found = judge(dataset, prank.denoise(dataset, "adaptive"))
    assert (found.measured, found.gains["adaptive"] > 0.3) == (True, True)


@pytest.mark.parametrize("is_shared", [True, False])
def test_a_repeat_that_shares_its_excitation_cannot_judge(is_shared):
    def test(force_seed, noise_seed, delay):
        force = np.roll(np.random.default_rng(force_seed).normal(size=(1, 16384)), delay)
        response = np.fft.irfft(np.fft.rfft(force) * np.fft.rfft(decays(3, 16384)[:, 0]))
        return prank.estimate_frfs(force, with_noise(response, 3, noise_seed), 1000, segment=2048)

    dataset, repeat = test(5, 1, 0), test(5 if is_shared else 6, 2, 40)
    text = str(prank.judge(dataset, prank.denoise(dataset), repeat=repeat))
    assert ("The repeat cannot judge a filter" in text) == is_shared
    assert ("Measured against the repeat" in text) != is_shared
