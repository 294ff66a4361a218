from dataclasses import replace

import numpy as np
import pytest
from helpers import with_noise

import prank
from prank import Channel, Dataset, mac
from prank.data import in_band
from prank.modal.poles import hertz, match
from prank.modal.shapes import by_node, real_shape, shapes_of
from prank.models.systems import superpose
from prank.video.frfs import Hit, with_force
from workflow.scripts.datasets.example import plate
from workflow.scripts.modal.repeats import agreement

HZ, NATURAL = np.arange(1001) * 1.3, np.array([210.0, 480, 890])
SHAPES = np.random.default_rng(0).normal(size=(8, 3))
FRFS = superpose(SHAPES, np.ones((1, 3)), 2 * np.pi * NATURAL, 0.01, 2 * np.pi * HZ)
BEAM = Dataset(with_noise(FRFS, 1e-9), HZ, tuple(Channel(node=k + 1, quantity=8) for k in range(8)))


@pytest.mark.parametrize("dataset", [BEAM, in_band(BEAM, 101, 1200)])
def test_known_modes_are_found_without_being_named(dataset):
    found = prank.modes(dataset, order=20)
    np.testing.assert_allclose(found.frequency, NATURAL, rtol=2e-4)
    np.testing.assert_allclose(found.damping, 0.01, rtol=0.03)
    # The residue of a receptance is φφ / (2jω).
    np.testing.assert_allclose(found.residues * 4j * np.pi * NATURAL, SHAPES, atol=0.05)
    assert mac(real_shape(found.shapes[:, 1]), SHAPES[:, 1]) > 0.999
    assert not found.doubtful.any()
    assert (found.scaling, found.source, found.labels[1]) == ("largest", "raw", "2")


def test_the_filtered_example_plate_has_its_five_modes_and_no_more():
    noisy = in_band(plate(), 20, 600)
    found = prank.modes(noisy, prank.denoise(noisy, "hip"))
    waves = np.array([(1, 1), (2, 1), (1, 2), (3, 1), (2, 2), (3, 2)]) / [0.6, 0.4]
    natural = np.pi / 2 * 0.005 * np.sqrt(210e9 / (12 * 0.91 * 7850)) * (waves**2).sum(axis=1)
    np.testing.assert_allclose(found.frequency, natural[natural < 600], rtol=2e-3)


def test_a_named_mode_that_is_not_there_is_missing():
    with pytest.warns(prank.PrankWarning, match="within 2 % of 700, 485 Hz"):
        found = prank.modes(BEAM, frequencies=[212, 700, 485, 481])
    np.testing.assert_allclose(found.frequency, NATURAL[:2], rtol=1e-3)
    assert match([100], np.empty(0)) == [None]


@pytest.mark.parametrize("level", [0, 1])
def test_noise_and_silence_have_no_modes(level):
    with pytest.warns(prank.PrankWarning, match="No mode was found"):
        found = prank.modes(Dataset(with_noise(0 * FRFS, level), HZ))
    assert found.shapes.shape == (8, 0)


# The choice of modes was developed on the seeds below 300.
SYSTEMS = {
    "wide": ([15, 42, 120, 330, 800, 1700, 3000], np.arange(0, 3300, 0.25)),
    "pair": ([100, 300, 309, 520, 780], np.arange(0, 900, 0.5)),
    "high": ([300, 900, 1600, 1900, 2300, 2800, 3400], np.arange(1500, 3000.1)),
}


def system(name, seed):
    """Noise of 3 % of the median, on 1 to 12 responses."""
    (natural, lines), rng = SYSTEMS[name], np.random.default_rng(seed)
    natural = np.array(natural) * rng.uniform(0.99, 1.01)
    ratios, size = rng.uniform(0.006, 0.014, len(natural)), ([1, 3, 6, 12][seed % 4], len(natural))
    shapes = rng.choice([-1, 1], size) * rng.uniform(0.3, 1, size)
    frfs = superpose(
        shapes, np.ones((1, size[1])), 2 * np.pi * natural, ratios, 2 * np.pi * lines, seed % 3 > 0
    )
    inside = (natural > lines[0]) & (natural < lines[-1])
    return (
        Dataset(with_noise(frfs, 0.03 * np.median(np.abs(frfs)), seed), lines),
        natural[inside],
        ratios[inside],
    )


def after_adaptive(raw):
    return prank.denoise(raw, "adaptive")


@pytest.mark.parametrize(
    "seed", [300, 301, *(pytest.param(k, marks=pytest.mark.slow) for k in range(302, 308))]
)
@pytest.mark.parametrize("name", SYSTEMS)
def test_every_mode_and_no_other_with_its_damping(name, seed):
    raw, natural, ratios = system(name, seed)
    for result in (None, after_adaptive(raw)):
        found = prank.modes(raw, result)
        np.testing.assert_allclose(found.frequency, natural, rtol=1e-3)
        np.testing.assert_allclose(found.damping, ratios, rtol=0.05)


@pytest.mark.parametrize("natural", [[480], [479, 482]])
def test_a_peak_gives_two_modes_only_where_it_is_a_pair(natural):
    shapes, omega = SHAPES[:, 1 : len(natural) + 1], 2 * np.pi * np.array(natural)
    frfs = superpose(shapes, np.ones((1, len(natural))), omega, 0.004, 2 * np.pi * HZ)
    found = prank.modes(Dataset(with_noise(frfs, 1e-9), HZ))
    np.testing.assert_allclose(found.frequency, natural, atol=0.05)


def test_a_steady_tone_and_a_peak_that_only_a_filter_has_are_no_modes():
    time = np.arange(2000) / (2000 * 1.3)
    tones = np.fft.rfft(np.sin(2 * np.pi * 350.6 * time) + np.sin(2 * np.pi * 650 * time))
    raw = replace(BEAM, data=BEAM.data + 3e-9 * SHAPES[:, :1, None] * tones)
    made_up = superpose(SHAPES[:, :1], np.ones((1, 1)), np.array([7000]), 0.005, 2 * np.pi * HZ)
    found = prank.modes(raw, replace(raw, data=raw.data + made_up))
    assert None not in match([650, 7000 / 2 / np.pi], hertz(found.candidates.poles))
    np.testing.assert_allclose(hertz(found.poles), NATURAL, rtol=1e-3)


@pytest.mark.parametrize("size", [(5, 2), (2, 5)])
def test_several_inputs_give_one_shape_though_a_pair_is_missing(size):
    shape, factors = np.array([1, -4, 2j, 0.5, 3]), np.array([2, -1j])
    matrix = np.outer(shape, factors) if size[0] == 5 else np.outer(factors, shape)
    matrix[0, 0] = 0
    dataset = Dataset(matrix[..., None], np.ones(1), pairs=list(np.ndindex(size))[1:])
    found = shapes_of(matrix.reshape(-1, 1), dataset)
    np.testing.assert_allclose(found[:, 0], shape / -4, atol=1e-4)


@pytest.mark.slow
def test_the_three_tests_of_the_plate_agree(public_data):
    tests = []
    for path in sorted(public_data.glob("plate/*")):
        raw = prank.read(path, step=0.5, band=(10, 3200))
        found = prank.modes(raw, after_adaptive(raw))
        tests.append(np.c_[found.frequency, found.damping][~found.doubtful])
    for each in tests:  # each clear peak is one sure mode
        clear = np.array([53.5, 123, 320, 386, 453, 781, 885, 1320, 1424, 1693, 2012, 2107])
        assert list((np.abs(each[:, :1] / clear - 1) < 0.01).sum(axis=0)) == [1] * len(clear)
    assert int(agreement(tests)["in_all_tests"]) >= 0.75 * np.mean(list(map(len, tests)))


def test_the_measured_beam_has_its_modes_and_none_at_its_tones(public_data):
    motion = np.load(public_data / "camera-beam/displacements_lk.npy")[:, None, :, 0]
    hit = Hit.read(public_data / "camera-beam/camera.lvm", {})
    raw = with_force(Dataset(motion, np.arange(3750) / 15000), hit, {}, (0, 5000))
    for result in (None, *(prank.denoise(raw, each) for each in ("hip", "adaptive"))):
        found = prank.modes(raw, result, band=(100, 5000))
        np.testing.assert_allclose(found.frequency[~found.doubtful][:2], [696, 1898], atol=1)
        assert match([496, 1484, 2468, 4984], found.frequency) == [None] * 4
        third = prank.modes(raw, result, band=(100, 5000), frequencies=[3671])
        assert third.frequency == pytest.approx([3671], abs=6)


def test_a_dof_that_was_measured_both_ways_keeps_its_node():
    outputs = tuple(prank.Channel("", *dof) for dof in ((5, 3), (5, 1), (7, 3), (7, -3)))
    dataset = prank.Dataset(np.ones((4, 1, 9), complex), np.arange(9), outputs)
    nodes = by_node(dataset, np.array([1, 0.2, 0.4, -0.6]))
    assert {node: list(each[:3].real) for node, each in nodes.items()} == {
        5: [0.2, 0, 1],
        7: [0, 0, 0.5],
    }


def test_an_offset_on_the_first_lines_does_not_bend_the_synthesis():
    drifting = BEAM.data + 1e-3 * (np.arange(len(HZ)) < 2)
    fit, lines = prank.modes(replace(BEAM, data=drifting)).synthesis, np.s_[..., 100:-1]
    assert prank.consistency(fit[lines], FRFS[lines]) > 0.999
