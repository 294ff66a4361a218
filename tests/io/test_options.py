"""The options mean the same for every format, and for ours too."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import hammer_hits, modal_frfs, write_and_read
from uff_text import VALUES, ascii_set

import prank
from prank import Channel, InputError, PrankWarning

OUTPUTS, INPUTS = ([Channel(node=node, direction=3) for node in side] for side in ((1, 2, 3), [9]))
PLAIN = prank.Dataset(modal_frfs(3, 1, 101), 10 + np.arange(101), OUTPUTS, INPUTS)


@pytest.mark.parametrize("suffix", [".npz", ".mat"])
@pytest.mark.parametrize(
    "options",
    [
        {"match": "2+Z"},
        {"match": ["3+Z", "1+Z"], "band": (20, 40)},
        {"step": 0.5},
        {"step": 0.5, "start": 0},
        {"start": 3},
        {"rate": 1000},
        {"ignore_dofs": True},
        {"unit": "g/N"},
    ],
)
def test_our_own_formats_follow_the_options_as_a_uff_does(tmp_path, suffix, options):
    notes = {"settings": {"prf": "3"}, "estimate": "H1"}
    dataset = replace(PLAIN, metadata=notes, coherence=np.linspace(0, 1, 101))
    for name in ("a.uff", f"a{suffix}"):
        prank.write(tmp_path / name, dataset)
    expected, found = (prank.read(tmp_path / name, **options) for name in ("a.uff", f"a{suffix}"))
    assert (found.labels, found.units) == (expected.labels, expected.units)
    for name in ("data", "abscissa"):
        np.testing.assert_allclose(getattr(found, name), getattr(expected, name))
    np.testing.assert_allclose(found.coherence[0, 0], expected.coherence[0, 0])
    assert notes.items() <= found.metadata.items()


@pytest.mark.filterwarnings("error::prank.PrankWarning")
@pytest.mark.parametrize(
    ("unit", "sides"),
    [
        ("g/N", [("g", 12), ("N", 13)]),
        ("mm/s/lbf", [("mm/s", 11), ("lbf", 13)]),
        ("m/s^2", [("m/s^2", 12), ("", 0)]),
        ("kN", [("", 0), ("kN", 13)]),
        ("(m/s2)/(m/s2)", [("m/s2", 12)] * 2),
        ("1/kg", [("m/s^2", 12), ("N", 13)]),
    ],
)
def test_the_option_unit_labels_both_sides_and_converts_nothing(tmp_path, unit, sides):
    prank.write(tmp_path / "a.csv", PLAIN)
    dataset = prank.read(tmp_path / "a.csv", unit=unit)
    assert [(c.unit, c.quantity) for c in (dataset.outputs[2], *dataset.inputs)] == sides
    np.testing.assert_array_equal(dataset.data, PLAIN.data)


def test_overriding_a_stated_unit_warns_and_reaches_the_written_uff(tmp_path):
    with pytest.warns(PrankWarning, match="overrides what the file states: 'm/s2' by 'mm'"):
        dataset = write_and_read(tmp_path / "a.uff", ascii_set(), unit="mm/N")
    prank.write(tmp_path / "b.uff", dataset)
    again = prank.read(tmp_path / "b.uff")
    assert (again.units, again.outputs[0].quantity) == (("mm/N",), 8)
    np.testing.assert_allclose(again.data[0, 0], VALUES)
    with pytest.warns(PrankWarning, match="'furlong' is not known"):
        prank.read(tmp_path / "a.uff", unit="furlong/N")
    with pytest.raises(InputError, match="unit must be a text"):
        prank.read(tmp_path / "a.uff", unit=9.81)


def test_time_records_share_the_unit_between_force_and_responses(tmp_path):
    np.save(tmp_path / "a.npy", hammer_hits(1)[0])
    assert prank.read(tmp_path / "a.npy", rate=1024, unit="g/lbf").units == ("g/lbf",)
    signals = prank.read(tmp_path / "a.npy", rate=1024, unit="g/lbf", force="none")
    assert signals.units == ("lbf", "g")


def test_the_number_of_a_force_counts_the_channels_that_match_leaves_out(tmp_path):
    force, response = hammer_hits(1)[0]
    np.save(tmp_path / "a.npy", [force, response, 2 * response, 0 * response])
    dataset = prank.read(tmp_path / "a.npy", rate=1024, force=1, match=["2", "3"])
    assert dataset.labels == ("2 / 1", "3 / 1")
