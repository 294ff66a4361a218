"""The one way to SI units, and the warnings and refusals that rest on it."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import error, modal_frfs, selectors, with_noise

import prank
from prank import Channel, Dataset, PrankWarning
from prank.data import in_si
from prank.denoising import reciprocity

HERTZ = np.arange(301.0)
INCHES = ["         7Inch (pound f)               2", "  3.937007874D+01  2.248089431D-01  1.0D+00"]
POUND = 4.4482216


def single(output, input=("", 1, 3, "N", 13), **metadata):
    sides = (Channel(*output),), (Channel(*input),)
    return Dataset(np.ones((1, 1, 301), complex), HERTZ, *sides, metadata=metadata)


@pytest.mark.parametrize(
    ("output", "input", "scale", "form"),
    [
        (("", 1, 3, "", 12), ("", 1, 3, "", 13), 0.0254 / POUND, "accelerance"),
        (("", 1, 5, "", 8), ("", 1, 5, "", 13), 1 / (POUND * 0.0254), "receptance"),
        (("", 1, 3, "g", 8), ("", 1, 3, "", 13), 9.80665 / POUND, "accelerance"),
        (("", 1, 4, "1/s", 0), ("", 1, 3, "kN", 0), 1e-3, "mobility"),
    ],
)
def test_a_unit_in_words_comes_before_set_164(output, input, scale, form):
    si = in_si(single(output, input, uff_units=INCHES))
    assert (si.scales.item(), si.form) == (pytest.approx(scale), form)
    assert si.outputs.is_absolute and si.inputs.is_absolute


@pytest.mark.parametrize("output", [("", 1, 3, "mV", 12), ("", 1, 3, "", 12), ("", 1, 4, "g", 12)])
def test_volts_no_unit_and_a_length_on_a_rotation_give_no_absolute_scale(output):
    assert not in_si(single(output)).outputs.is_absolute


def test_it_names_what_it_cannot_convert_and_what_is_no_motion():
    units = ("g", "Pa", "counts", "m/s", "")
    outputs = tuple(Channel("", k, 3, unit, 3 * (not unit)) for k, unit in enumerate(units, 1))
    side = in_si(Dataset(modal_frfs(5, 1), HERTZ, outputs)).outputs
    assert side.structural.tolist() == [0, 2, 3]
    assert [each.unit for each in side.unconverted] == ["counts"]


def square(*units):
    frfs = modal_frfs(3, 3)
    outputs = tuple(Channel("", k, 3, unit) for k, unit in enumerate(units, 1))
    inputs = tuple(replace(each, unit="N") for each in outputs)
    return Dataset(with_noise(frfs + frfs.swapaxes(0, 1)), HERTZ, outputs, inputs)


def test_reciprocal_pairs_that_cannot_be_converted_are_named_and_stay_in_the_score():
    dataset = square("m/s2", "m/s^2", "counts")
    with pytest.warns(PrankWarning, match="2 reciprocal pairs, such as 3.Z / 1.Z, are not"):
        data = prank.denoise(dataset, "hankel", reciprocal=True).data
    assert np.array_equal(data[0, 1], data[1, 0])
    assert reciprocity(dataset, data) < 1 - 1e-6


@pytest.mark.parametrize(
    ("units", "method", "warns"),
    [
        (("m/s2", "counts", "counts"), "hip", True),
        (("m/s2", "Pa", "Pa"), "classic", True),
        (("m/s2", "g", "m/s"), "hip", False),
        (("m/s2", "counts", "counts"), "hankel", False),
        (("m/s2", "counts", "counts"), "adaptive", False),
    ],
)
def test_units_that_cannot_be_converted_get_a_warning_where_they_matter(units, method, warns):
    texts = prank.denoise(square(*units), method).warnings
    assert any("units that cannot be converted" in each for each in texts) == warns


@pytest.mark.parametrize("method", ["classic", "prf", "ph", "hp", "hip"])
@pytest.mark.parametrize("unit", ["g", "mm/s^2", "m/s"])
def test_known_mixed_units_are_filtered_as_one_and_come_back_in_their_own(unit, method):
    hertz, noisy = np.arange(1.0, 302), with_noise(modal_frfs(12, 2))
    factors = np.ones((12, 1, 301), complex)
    factors[6:] = {"g": 1 / 9.80665, "mm/s^2": 1e3, "m/s": 1 / (2j * np.pi * hertz)}[unit]
    outputs = [prank.Channel("", k + 1, 3, "m/s^2" if k < 6 else unit) for k in range(12)]
    settings = selectors(method, prf=prank.Rank(3), hankel=prank.Rank(8), classic=prank.Rank(1))
    mixed = prank.denoise(prank.Dataset(noisy * factors, hertz, outputs), method, **settings)
    assert error(mixed.data / factors, prank.denoise(noisy, method, **settings).data) < 1e-6
