"""The option geometry: a table of node, x, y and z."""

from pathlib import Path

import numpy as np
import pytest
import pyuff
from click.testing import CliRunner
from helpers import modal_frfs, with_noise
from uff_text import ascii_set

import prank
from prank.cli import main
from prank.data import geometry_of

PLACES = {1: [0, 0.5, 0], 2: [1.5, 0.5, 0], 3: [3, 2, 0]}
TABLE = "node,x,y,z\n1,0,0.5,0\n2,1.5,0.5,0\n3,3,2,0\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", prank.Dataset(with_noise(modal_frfs(3, 1), 0.05), np.arange(301)))


def read(table, source="in.npz"):
    Path("nodes.csv").write_text(table, "utf-8")
    return prank.read(source, geometry="nodes.csv")


def places(dataset):
    return {node: place.round(9).tolist() for node, place in geometry_of(dataset).nodes.items()}


@pytest.mark.parametrize(
    "table",
    [
        TABLE,
        "1 0 0.5 0\n2 1.5 0.5 0\n3 3 2 0",
        "Bracket\nY [mm];X [mm];Point\n500;0;1\n500,0;1500,0;2\n2000;3000;3",
        "node\tcs\tx_cm\ty_cm\tz_cm\n1\t0\t0\t50\t0\n2\t0\t150\t50\t0\n3\t0\t300\t200\t0",
        "node,x,y,z\n,mm,mm,mm\n1,0,500,0\n2,1500,500,0\n3,3000,2000,0",
    ],
)
def test_the_columns_go_by_their_headings_and_units(table):
    assert places(read(table)) == PLACES


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (TABLE + "2,9,9,9", "These nodes come twice: 2"),
        (TABLE.replace("1.5", ""), "These lines lack a coordinate: 3"),
        ("11,0,0,0\n12,1,0,0", "the nodes 11, 12, but the responses have 1, 2, 3"),
        ("1,0,0\n2,1,0\n3,2,0", "3 columns"),
        ("x,y,z\n1,0,0\n2,1,0\n3,2,0", "no one column has the nodes"),
        (TABLE.replace("3,3", "3.5,3"), "3.5 is no node number"),
        (TABLE.replace("x", "x [px]"), "no known unit of length"),
        ("", "no table"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(table, words):
    with pytest.raises(prank.InputError, match=f"nodes.csv: .*{words}"):
        read(table)


def test_missing_nodes_are_named():
    with pytest.warns(prank.PrankWarning, match="nodes.csv lacks these nodes.*: 2"):
        read(TABLE.replace("\n2,", "\n7,"))


def test_the_table_replaces_a_files_nodes_and_takes_its_unit_system():
    system = f"    -1\n   164\n{5:10d}mm\n{1e3:25.17E}{1e3:25.17E}{1:25.17E}\n{0:25.17E}\n    -1\n"
    old = f"    -1\n    15\n{9:10d}{0:10d}{0:10d}{1:10d}{1:13.5E}{1:13.5E}{1:13.5E}\n    -1\n"
    Path("in.uff").write_text(system + old + "".join(ascii_set(dof=(k, 3)) for k in PLACES))
    prank.write("out.uff", read(TABLE.replace("x", "x [m]"), "in.uff"))
    again = prank.read("out.uff")
    assert places(again) == {node: [1000 * x for x in each] for node, each in PLACES.items()}
    assert geometry_of(again).unit == "mm"


def test_the_flag_brings_the_nodes_into_the_modes_file_and_the_table_is_never_replaced():
    Path("nodes.csv").write_text(TABLE)
    command = ["modes", "in.npz", "--geometry", "nodes.csv", "-o"]
    assert CliRunner().invoke(main, [*command, "modes.uff"]).exit_code == 0
    [nodes] = [each for each in pyuff.UFF("modes.uff").read_sets() if each["type"] == 2411]
    assert list(nodes["x"]) == [0, 1.5, 3]
    assert "never replaced" in CliRunner().invoke(main, [*command, "nodes.csv"]).output
