import csv

import numpy as np
import pytest
import pyuff
from helpers import modal_frfs
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat
from uff_text import ascii_set

import prank
from prank import Channel, Dataset

NAMES = [
    "",
    "frame",
    "=1+1",
    "<script>",
    'a "b", c',
    "$(ls) Tür; x",
    "Phase dB Re",
    "a name of some length",
]


@st.composite
def datasets(draw):
    def side(unit):
        nodes = draw(st.lists(st.integers(1, 99999), min_size=1, max_size=3, unique=True))
        names, ways = st.sampled_from(NAMES), st.integers(-6, 6)
        return tuple(Channel(draw(names), node, draw(ways), *unit) for node in nodes)

    outputs, inputs = side(draw(st.sampled_from([("m/s²", 12), ("mm", 8)]))), side(("N", 13))
    rng, lines = np.random.default_rng(draw(st.integers(0, 99))), draw(st.integers(4, 30))
    data = rng.normal(size=(len(outputs), len(inputs), lines, 2)) * 10.0 ** draw(
        st.integers(-120, 20)
    )
    data = data @ [1, 1j] if draw(st.booleans()) else data[..., 0]
    pairs = draw(st.permutations(list(np.ndindex(data.shape[:2]))))
    pairs = pairs[: draw(st.integers(1, len(pairs)))]
    abscissa = draw(st.sampled_from([0, 12.5])) + np.arange(lines) / 3
    return Dataset(data, abscissa, outputs, inputs, tuple(pairs))


@pytest.mark.parametrize("suffix", [".uff", ".mat", ".csv", ".tsv", ".npz"])
@given(dataset=datasets())
def test_what_is_written_reads_back(tmp_path, suffix, dataset):
    prank.write(tmp_path / f"a{suffix}", dataset)
    back = prank.read(tmp_path / f"a{suffix}")
    assert (back.labels, back.units) == (dataset.labels, dataset.units)
    np.testing.assert_allclose(back.abscissa, dataset.abscissa, rtol=1e-6)
    for ours, theirs in zip(dataset.pairs, back.pairs, strict=True):
        np.testing.assert_allclose(back.data[theirs], dataset.data[ours], rtol=1e-11)


@pytest.fixture
def dataset():
    outputs = (Channel("a long name indeed", 1234, -3, "m/s2", 12), Channel("=cmd", 7, 2, "g", 12))
    return Dataset(modal_frfs(2, 1, 7), np.arange(7) / 8, outputs, (Channel("", 5, -1, "N", 13),))


def test_other_programs_open_our_files(tmp_path, dataset):
    for suffix in ("uff", "mat", "csv"):
        prank.write(tmp_path / f"a.{suffix}", dataset)
    first, _ = pyuff.UFF(str(tmp_path / "a.uff")).read_sets()
    keys = ("rsp_node", "rsp_dir", "ref_node", "ref_dir", "func_type", "ordinate_axis_units_lab")
    assert [first[key] for key in keys] == [1234, -3, 5, -1, 4, "m/s2"]
    np.testing.assert_allclose(first["data"], dataset.data[0, 0])
    np.testing.assert_allclose(first["x"], dataset.abscissa)
    assert np.array_equal(loadmat(tmp_path / "a.mat")["data"], dataset.data)
    with (tmp_path / "a.csv").open() as file:
        assert next(csv.reader(file))[3] == "Re =cmd 7+Y / 5-X [g/N]"


def test_names_without_nodes_survive_uff(tmp_path):
    prank.write(
        tmp_path / "a.uff", Dataset(modal_frfs(2, 1, 7), np.arange(7), ("left", "right"), ("",))
    )
    assert prank.read(tmp_path / "a.uff").labels == ("left", "right")
    assert [each["rsp_node"] for each in pyuff.UFF(str(tmp_path / "a.uff")).read_sets()] == [1, 2]


def test_the_unit_system_and_titles_go_back_into_the_uff(tmp_path):
    units = "    -1\n   164\n         5mm \n  1.0D+03  1.0D+03  1.0D+00\n  2.7D+02\n    -1\n"
    (tmp_path / "a.uff").write_text(units + ascii_set(title="Run 12"))
    prank.write(tmp_path / "b.uff", prank.read(tmp_path / "a.uff"))
    assert (tmp_path / "b.uff").read_text().startswith(units + "    -1\n    58\nRun 12\n")
