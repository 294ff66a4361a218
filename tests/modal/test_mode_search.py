"""The search on simulated structures that are hard to fit, and the check on what it leaves."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import with_noise
from structures import KINDS, simulate

import prank
from prank import Channel, Dataset
from prank.models.systems import superpose

HZ, NATURAL = np.arange(801.0), np.array([150.0, 330, 330, 610])
SHAPES = np.random.default_rng(1).normal(size=(8, 4))


def disc(forced=(0, 3, 5)):
    """A structure with a double mode, whose DoFs and units allow a scaling by mass."""
    omega = 2 * np.pi * HZ
    frfs = superpose(SHAPES, SHAPES[list(forced)], 2 * np.pi * NATURAL, 0.01, omega, True)
    outputs = tuple(Channel("", k + 1, 3, "m/s^2") for k in range(8))
    inputs = tuple(Channel("", k + 1, 3, "N") for k in forced)
    return Dataset(with_noise(frfs, 0.02), HZ, outputs, inputs)


def is_named(frequency, modes):
    return any(low <= frequency <= high for low, high in modes.unexplained)


@pytest.mark.parametrize(
    "seed", [200, *(pytest.param(k, marks=pytest.mark.slow) for k in range(201, 204))]
)
@pytest.mark.parametrize("kind", KINDS)
def test_nine_in_ten_modes_are_found_and_at_most_one_is_false(kind, seed):
    truth = simulate(kind, seed)
    modes = prank.modes(truth.noisy)
    sure = modes[~modes.doubtful]
    found = truth.matched(sure.frequency, sure.damping, sure.shapes)
    assert found >= 0.9 * len(truth.frequency)
    assert len(sure) <= found + 1
    assert prank.consistency(truth.exact, modes.synthesis) >= 0.97
    if kind != "uneven":  # no sum of modes is complete for a structure that is not linear
        assert modes.unexplained == ()


def test_lscf_alone_misses_modes_and_the_check_says_where():
    truth = simulate("many", 200)
    modes = prank.modes(truth.noisy, lscf_only=True)
    missed = [f for f in truth.frequency if np.abs(modes.frequency / f - 1).min() > 0.01]
    assert len(missed) > 5
    assert np.mean([is_named(each, modes) for each in missed]) > 0.9
    assert "Unexplained: " in str(modes)


@pytest.mark.parametrize("kind", ["double", "damped", "roving"])
def test_a_mode_that_is_taken_out_leaves_its_band_unexplained(kind):
    modes = prank.modes(simulate(kind, 200).noisy)
    for k, frequency in enumerate(modes.frequency):
        assert is_named(frequency, modes[np.arange(len(modes)) != k])


def test_the_band_of_a_missing_mode_spares_the_other_modes():
    fewer = prank.modes(disc())[:3]
    assert [is_named(each, fewer) for each in (150, 330, 610)] == [False, False, True]


@pytest.mark.parametrize("shape", [(1, 1, 3000), (6, 2, 500)])
def test_plain_noise_has_no_unexplained_band(shape):
    modes = prank.modes(with_noise(np.zeros(shape, complex), 1))
    assert (len(modes), modes.unexplained) == (0, ())


@pytest.mark.parametrize("measured", [slice(100, None), slice(660), slice(100, 660)])
def test_zeroed_ends_of_the_band_give_the_modes_of_the_other_lines(measured):
    whole = disc()
    data = np.zeros_like(whole.data)
    data[..., measured] = whole.data[..., measured]
    modes = prank.modes(replace(whole, data=data))
    cropped = prank.modes(replace(whole, data=data[..., measured], abscissa=HZ[measured]))
    np.testing.assert_allclose(modes.frequency, NATURAL, rtol=1e-3)
    np.testing.assert_allclose(modes.frequency_error, cropped.frequency_error)
    assert modes.unexplained == ()
    np.testing.assert_allclose(modes[1:].synthesis[..., measured], cropped[1:].synthesis)
    assert not modes.synthesis[data == 0].any()


def test_a_double_mode_has_two_shapes_of_unit_mass():
    modes = prank.modes(disc())
    np.testing.assert_allclose(modes.frequency, NATURAL, rtol=1e-3)
    assert "Modes 2, 3: the pole is repeated" in str(modes)
    # Any rotation of a pair leaves the sum of its φφᵀ as it is.
    pair = modes.shapes[:, 1:3]
    np.testing.assert_allclose(pair @ pair.T, SHAPES[:, 1:3] @ SHAPES[:, 1:3].T, atol=0.02)
    assert len(prank.modes(disc(), frequencies=[330])) == 2
    assert len(prank.modes(disc(forced=[0]))) == 3


@pytest.mark.parametrize("seed", range(3))
def test_hits_that_miss_their_points_double_no_mode(seed):
    rng, natural = np.random.default_rng(seed), np.linspace(100, 700, 6)
    residues = rng.normal(size=(12, 1, 6)) * rng.normal(size=(3, 6))
    residues *= 1 + 0.1 * rng.normal(size=residues.shape)
    frfs = residues @ superpose(np.eye(6), np.ones((1, 6)), natural, 0.01, HZ, True)[:, 0]
    modes = prank.modes(Dataset(with_noise(frfs, 0.02), HZ))
    np.testing.assert_allclose(modes.frequency, natural, rtol=1e-3)


def test_a_shifting_pole_is_one_mode_with_its_own_damping_and_shape():
    natural, omega = 2 * np.pi * np.array([[400.0], [404.0]]), 2 * np.pi * HZ
    rows = [
        superpose(SHAPES[[k], :1], np.ones((1, 1)), natural[k % 2], 0.004, omega) for k in range(8)
    ]
    modes = prank.modes(Dataset(with_noise(np.vstack(rows), 1e-9), HZ))
    assert len(modes) == 1
    assert 400 < modes.frequency[0] < 404
    assert modes.damping[0] == pytest.approx(0.004, rel=0.02)
    assert prank.mac(modes.shapes[:, 0], SHAPES[:, 0]) > 0.999
    assert "shifts between the responses" in modes.notes[0]


def test_a_decay_that_slows_down_is_one_mode_with_a_note():
    time = np.arange(1600) / 1600
    decay = (np.exp(-12 * time) + 2 * np.exp(-45 * time)) * np.sin(2 * np.pi * 200 * time)
    modes = prank.modes(Dataset(np.fft.rfft(with_noise(decay[None, None], 1e-3)), HZ))
    assert modes.frequency == pytest.approx([200], abs=0.5)
    assert "changes with the amplitude" in modes.notes[0]


def test_a_named_pole_that_would_be_dropped_is_listed_as_doubtful():
    whole, tone = disc(), np.fft.rfft(np.sin(2 * np.pi * 470.4 * np.arange(1600) / 1600))
    humming = replace(whole, data=whole.data + 0.01 * tone)
    assert len(prank.modes(humming)) == 4
    named = prank.modes(humming, frequencies=[150, 472])
    np.testing.assert_allclose(named.frequency, [150, 470.4], atol=0.1)
    assert list(named.doubtful) == [False, True]
    assert "because it was named" in named.reasons[1]


def test_fewer_modes_are_picked_and_saved(tmp_path):
    modes = prank.modes(disc())
    for index, rows in ((-1, [3]), (slice(2), [0, 1]), ([3, 0], [0, 3]), (NATURAL > 900, [])):
        np.testing.assert_array_equal(modes[index].shapes, modes.shapes[:, rows])
    assert [each.frequency[0] for each in modes] == list(modes.frequency)
    assert modes[1:][2].frequency == pytest.approx([610], abs=0.1)
    modes[[0, 3]].save(tmp_path / "a.csv")
    assert len((tmp_path / "a.csv").read_text("utf-8").splitlines()) == 1 + 2 * 8
    for index in (4, 1.5, [True, False], "first"):
        with pytest.raises(prank.InputError, match="does not pick from 4 modes"):
            modes[index]


def test_the_mac_of_two_tests_pairs_their_dofs_by_label():
    whole, rows = disc(), [6, 1, 4, 0, 3]
    outputs = [whole.outputs[k] for k in rows]
    outputs[0] = replace(outputs[0], direction=-3)
    data = whole.data[rows] * np.array([-1, 1, 1, 1, 1])[:, None, None]
    first, second = prank.modes(whole), prank.modes(Dataset(data, HZ, tuple(outputs), whole.inputs))
    one, other = SHAPES[rows][:, [0, 3]].T
    between = (one @ other) ** 2 / (one @ one) / (other @ other)
    expected = [[1, between], [between, 1]]
    np.testing.assert_allclose(prank.mac(first[[0, 3]], second[[0, 3]]), expected, atol=1e-3)
    with pytest.raises(prank.InputError, match="8 and 5 DoFs"):
        prank.mac(first.shapes, second.shapes)
    elsewhere = tuple(replace(each, node=each.node + 50) for each in whole.outputs)
    with pytest.raises(prank.InputError, match="share no DoF"):
        prank.mac(first, prank.modes(replace(whole, outputs=elsewhere)))
