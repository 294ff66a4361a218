from dataclasses import replace

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import error, modal_frfs, unit_noise
from hypothesis import given, settings
from hypothesis import strategies as st

import prank
from prank import Channel, Dataset
from prank.cli import main
from prank.core import Filtered, Plan
from prank.denoising import METHODS
from prank.denoising.physics.block import MobilityBlock
from prank.denoising.physics.faults import describe_faults
from prank.denoising.physics.passive import make_passive, passive_share
from prank.denoising.physics.reciprocity import reciprocity
from prank.denoising.physics.twins import merge_twins, with_merged_twins
from prank.models.systems import superpose

HZ = np.arange(401.0)
SINGLE = 1e-6  # the noise model, which weighs the twins, works in single precision
S = 2j * np.pi * HZ
MOTIONS, TURNS = [("m", 1), ("mm", 1e3), ("in", 1 / 0.0254)], [("rad", 1), ("deg", 180 / np.pi)]


def receptance(dofs=5, seed=0):
    rng = np.random.default_rng(seed)
    shapes, natural = rng.normal(size=(dofs, 8)), 2 * np.pi * rng.uniform(30, 450, 8)
    return superpose(shapes, shapes, natural, 0.02, 2 * np.pi * HZ)


def noisy(frfs, level=0.1, seed=1):
    return frfs + level * np.median(np.abs(frfs)) * unit_noise(*frfs.shape, seed=seed)


def labelled(frfs):
    outputs = tuple(Channel("", k + 1, 3, "m") for k in range(len(frfs)))
    return Dataset(frfs, HZ, outputs, tuple(replace(c, unit="N") for c in outputs[: frfs.shape[1]]))


def mended(dataset, method, data=None):
    causal = method in METHODS and METHODS[method].fits_resonances
    return make_passive(MobilityBlock.of(dataset), dataset.data if data is None else data, causal)


def relabelled(frfs, seed, draw=0):
    """In other units, signs and orders, with the last DoF a rotation; and the way back.

    The `seed` alone sets whether each sensor gives a displacement, a velocity or an acceleration.
    """
    rng, orders = (
        np.random.default_rng([seed, draw]),
        np.random.default_rng(seed).integers(3, size=9),
    )
    count, outputs, inputs, rows, columns = len(frfs), [], [], [], []
    for k in range(count):
        is_turn, (first, second) = k == count - 1, rng.choice([-1, 1], 2)
        unit, factor = TURNS[rng.integers(2)] if is_turn else MOTIONS[rng.integers(3)]
        unit += ["", "/s", "/s^2"][order := orders[k]]
        prefix, size = [("", 1), ("k", 1e-3)][rng.integers(2)]
        outputs.append(Channel("", k + 1, int(first) * (3 + is_turn), unit))
        inputs.append(
            Channel("", k + 1, int(second) * (3 + is_turn), prefix + "N" + "*m" * is_turn)
        )
        rows.append(first * factor * S**order)
        columns.append(second * size)
    factors = np.array(rows)[:, None] / np.array(columns)[:, None]
    o, i = rng.permutation(count), rng.permutation(count)
    channels = tuple(outputs[k] for k in o), tuple(inputs[k] for k in i)
    dataset = Dataset((frfs * factors)[np.ix_(o, i)][..., 1:], HZ[1:], *channels)
    return dataset, lambda data: data[np.ix_(o.argsort(), i.argsort())] / factors[..., 1:]


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 6), st.sampled_from(["hip", "adaptive"]))
def test_the_result_is_passive_and_stays_so_in_any_units_and_order(seed, dofs, method):
    exact = receptance(dofs, seed)
    dataset, back = relabelled(exact, seed)
    assert error(back(mended(dataset, method)), exact[..., 1:]) < 1e-9
    frfs = noisy(exact, seed=seed)
    dataset, back = relabelled(frfs, seed)
    once = mended(dataset, method)
    mobility = np.moveaxis(back(once) * S[1:], 2, 0)
    np.testing.assert_allclose(mobility, mobility.mT, atol=1e-12 * np.abs(mobility).max())
    assert np.linalg.eigvalsh(mobility.real).min() > -1e-12 * np.abs(mobility).max()
    assert error(back(mended(dataset, method, once)), back(once)) < 1e-9
    other, other_back = relabelled(frfs, seed, 1)
    assert error(back(once), other_back(mended(other, method))) < SINGLE


@pytest.mark.parametrize("method", ["prf", "hip", "adaptive"])
def test_it_lowers_the_error_and_leaves_other_dofs_alone(method):
    exact = receptance()[:, :4]
    dataset = labelled(noisy(exact))
    plain, passive = (prank.denoise(dataset, method, passive=flag).data for flag in (False, True))
    # Half of the 6 % that it gains after the paper's filters. Other draws gain 4 % or more.
    assert error(passive[:4], exact[:4]) < 0.97 * error(plain[:4], exact[:4])
    if method == "adaptive":  # it fits all responses together, and so with the merged twins
        assert error(passive[4], exact[4]) < 1.15 * error(plain[4], exact[4])
    else:
        np.testing.assert_array_equal(passive[4], plain[4])
    assert passive_share(dataset, plain) < 1 == passive_share(dataset, passive)


def test_merged_twins_have_half_the_noise_and_share_one_uncertainty():
    exact = receptance(8)
    dataset = labelled(noisy(exact, 0.5))
    merged = merge_twins(MobilityBlock.of(dataset))[0]
    held = merged.any(axis=2) & ~np.eye(8, dtype=bool)
    assert held.sum() == 8 * 7 / 2  # one of each pair of twins
    ratio = error(merged[held], exact[held]) / error(dataset.data[held], exact[held])
    assert ratio**2 == pytest.approx(0.5, rel=0.1)
    result = prank.denoise(dataset, "adaptive", passive=True)
    np.testing.assert_allclose(result.uncertainty, result.uncertainty.swapaxes(0, 1))
    assert np.mean(np.abs(result.data - exact) < 3 * result.uncertainty) > 0.95


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_merging_keeps_exact_frfs_and_follows_units_signs_and_order(seed, dofs):
    def merged(frfs, draw):
        dataset, back = relabelled(frfs, seed, draw)
        block, rows = MobilityBlock.of(dataset), np.concatenate(dataset.data)
        restored = with_merged_twins(lambda each, _: Filtered(each), block, rows, Plan())
        return back(merge_twins(block)[0]), back(restored.data)

    exact = receptance(dofs, seed)
    assert error(merged(exact, 0)[1], exact[..., 1:]) < 1e-9
    first, second = (merged(noisy(exact, seed=seed), draw)[0] for draw in (0, 1))
    assert error(first, second) < SINGLE


def test_a_missing_twin_stays_missing_and_its_partner_is_filtered():
    exact = receptance()
    frfs = noisy(exact, 0.5)
    frfs[0, 1] = frfs[3, 2] = 0
    clean = prank.denoise(labelled(frfs), "adaptive", passive=True).data
    assert not clean[[0, 3], [1, 2]].any()
    for pair in ((1, 0), (2, 3)):
        assert error(clean[pair], exact[pair]) < 0.5 * error(frfs[pair], exact[pair])


def faults(frfs):
    return list(describe_faults(MobilityBlock.of(labelled(frfs))))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("level", [0, 0.01, 0.3, 2])
def test_plain_noise_is_no_fault(level, seed):
    exact = receptance(2 + 2 * seed, seed)
    assert faults(noisy(exact, level, seed)) == []
    assert faults(exact * (1 + level / 20 * unit_noise(*exact.shape, seed=seed))) == []


@pytest.mark.parametrize("level", [0.01, 0.3])
@pytest.mark.parametrize(
    ("factor", "cause"), [(-1, "wrong way round"), (1.5, "1.5 times"), (0.1, "calibration")]
)
def test_a_faulty_sensor_is_named_with_its_cause(factor, cause, level):
    frfs = noisy(receptance(), level)
    frfs[2] *= factor
    (text,) = faults(frfs)
    assert "3+Z" in text
    assert cause in text
    assert text in prank.denoise(labelled(frfs), "adaptive", passive=True).warnings


def test_a_missed_impact_is_named():
    whole = receptance(6)
    frfs = whole[:5, :5].copy()
    frfs[:, 1] += 0.3 * whole[:5, 5]
    (text,) = faults(noisy(frfs, 0.02))
    assert "At 2+Z" in text
    assert "missed" in text


def test_mere_numbers_pair_only_a_square():
    dataset = Dataset(modal_frfs(3, 7), np.arange(301))
    assert reciprocity(dataset, dataset.data) is None
    for option in ({"reciprocal": True}, {"passive": "mobility"}):
        with pytest.raises(prank.InputError, match="by mere numbers only if"):
            prank.denoise(dataset, **option)
    frfs = np.moveaxis(noisy(receptance()), 2, 0)
    result = prank.denoise(frfs, "adaptive", axis=0, passive="receptance").data
    assert np.linalg.eigvalsh(-result.imag).min() > -1e-12 * np.abs(result).max()


@pytest.mark.parametrize(
    ("data", "passive", "message"),
    [
        (receptance(), True, "does not state whether"),
        (receptance(), "compliance", "Choose from receptance"),
        (receptance().real, "mobility", "time signals"),
        (labelled(receptance()), "mobility", "states receptance"),
        (labelled(receptance() * np.eye(5)[..., None]), True, "1.Z and 2.Z have none"),
    ],
)
def test_what_cannot_be_made_passive_is_refused(data, passive, message):
    with pytest.raises(prank.InputError, match=message):
        prank.denoise(data, passive=passive)


def test_the_command_line_tells_the_matrixs_passivity(tmp_path):
    prank.write(tmp_path / "a.uff", labelled(noisy(receptance())))
    arguments = ["filter", str(tmp_path / "a.uff"), "-o", str(tmp_path / "b.uff"), "--passive"]
    lines = CliRunner().invoke(main, arguments, catch_exceptions=False).output.splitlines()
    assert any(each.startswith("Matrix passivity") and "1.000 after" in each for each in lines)
