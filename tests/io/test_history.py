"""A window's decay and the name of a filter travel with the data."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import pyuff
from helpers import hammer_hits, modal_frfs, write_and_read
from uff_text import ascii_set

import prank
from prank import Channel, PrankWarning

HISTORY = {"window_decay": 2.5, "filtered_by": "hip"}
SIGNED = "Written by prank-frf\n"


def made(nodes=(1, 2, 3), **metadata):
    outputs = [Channel(node=node, direction=3) for node in nodes]
    data = modal_frfs(len(nodes), 1, 101)
    return prank.Dataset(data, np.arange(101), outputs, [Channel("", 9, -1)], metadata=metadata)


def history(dataset):
    return {key: dataset.metadata[key] for key in HISTORY if key in dataset.metadata}


def saved(path, dataset):
    prank.write(path, dataset)
    return path


def qualifiers(decay, window=4):
    zeros = f"{0:15.7E}" * 4
    records = [f"{0:12d}" * 6, f"{0:6d}{window:6d}" + f"{0:6d}" * 10, f"{zeros}{0:15.7E}"]
    records += [f"{zeros}{decay:15.7E}", f"{zeros}{0:15.7E}", "+Z    +Z  ", "NONE"]
    return "\n".join(["    -1", "  1858", *records, "    -1", ""])


@pytest.mark.filterwarnings("error::prank.PrankWarning")
@pytest.mark.parametrize("suffix", [".uff", ".npz", ".mat"])
def test_history_survives_each_way_of_reading(tmp_path, suffix):
    one = saved(tmp_path / f"a{suffix}", made(**HISTORY))
    other = saved(tmp_path / "b.uff", made((4, 5), **HISTORY))
    for options in ({}, {"band": (10, 50)}, {"match": "2+Z"}, {"unit": "g/N"}):
        assert history(prank.read(one, **options)) == HISTORY
        assert history(prank.read([one, other], **options)) == HISTORY
    assert prank.read(one, step=2).metadata["window_decay"] == 5


def test_pyuff_reads_the_window_and_a_second_trip_doubles_nothing(tmp_path):
    first = saved(tmp_path / "a.uff", made(**HISTORY))
    sets = pyuff.UFF(str(first)).read_sets()
    assert [each["type"] for each in sets] == [1858, 58] * 3 + [151]
    assert (sets[0]["window_type"], sets[0]["exponential_window_damping_factor"]) == (4, 2.5)
    assert saved(tmp_path / "b.uff", prank.read(first)).read_bytes() == first.read_bytes()


def test_the_window_of_a_hit_reaches_the_uff(tmp_path):
    np.save(tmp_path / "a.npy", hammer_hits(2))
    dataset = prank.read(tmp_path / "a.npy", rate=1024, taper="exponential:0.01")
    again = prank.read(saved(tmp_path / "a.uff", dataset))
    assert again.metadata["window_decay"] == pytest.approx(np.log(100) / 2)


def test_the_window_of_another_program_is_a_guess_and_stays_with_its_function(tmp_path):
    text = "".join(qualifiers(1.5) + ascii_set(dof=(node, 3)) for node in (1, 2, 3))
    with pytest.warns(PrankWarning, match="taken as a decay in 1/s"):
        dataset = write_and_read(tmp_path / "a.uff", text)
    assert history(dataset) == {"window_decay": 1.5}
    assert saved(tmp_path / "b.uff", dataset).read_text() == text + SIGNED
    part = saved(tmp_path / "b.uff", prank.read(tmp_path / "a.uff", match="3+Z"))
    assert part.read_text() == qualifiers(1.5) + ascii_set(dof=(3, 3)) + SIGNED


@pytest.mark.parametrize(
    "second", [qualifiers(3), qualifiers(1.5, 1), "", "    -1\n  1858\nx\n    -1\n"]
)
def test_decays_that_differ_are_a_warning(tmp_path, second):
    text = qualifiers(1.5) + ascii_set() + second + ascii_set(dof=(2, 3))
    with pytest.warns(PrankWarning, match="damping is not corrected"):
        dataset = write_and_read(tmp_path / "a.uff", text)
    assert not history(dataset)
    assert saved(tmp_path / "b.uff", dataset).read_text() == text + SIGNED


def test_stored_settings_name_the_filter_where_they_would_be_lost(tmp_path):
    one = saved(tmp_path / "a.npz", made(settings={"method": "ph"}))
    assert prank.read(one).metadata == {"settings": {"method": "ph"}}
    other = saved(tmp_path / "b.mat", replace(made((4,)), uncertainty=np.ones(101)))
    assert history(prank.read([one, other])) == {"filtered_by": "ph and adaptive"}


@pytest.mark.parametrize("name", ["a.csv", "a.tsv"])
@pytest.mark.parametrize("keys", [[], ["window_decay"], ["filtered_by"], [*HISTORY]])
def test_a_plain_table_holds_the_history(tmp_path, name, keys):
    given = {key: HISTORY[key] for key in keys}
    found = prank.read(saved(tmp_path / name, dataset := made(**given)))
    assert (history(found), found.labels, found.axis_unit) == (given, dataset.labels, "Hz")
    table = pd.read_csv(tmp_path / name, sep="," if name == "a.csv" else "\t")
    assert table.shape == (101, 7)
    np.testing.assert_allclose(table.to_numpy()[:, 1::2].T, dataset.data[:, 0].real)
    # As a spreadsheet in another locale saves it, with some responses deleted.
    table.iloc[:, :3].to_csv(tmp_path / "b.csv", sep=";", decimal=",", index=False)
    assert history(prank.read(tmp_path / "b.csv")) == given
