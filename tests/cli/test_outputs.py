"""A command loses no file of the user's, leaks no folder's name, and leaves nothing behind."""

import csv
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import modal_frfs, with_noise
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat
from uff_text import ascii_set

import prank
from prank.cli import main
from prank.io import read_rows, write_rows

DATA = with_noise(modal_frfs(3, 1))


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", prank.Dataset(DATA, np.arange(301), ["1+Z", "2+Z", "3+Z"]))
    np.save("in.npy", DATA)
    return lambda line: CliRunner().invoke(main, line, catch_exceptions=False)


def users_file(path):
    if path.suffix == ".npz":
        np.savez(path, H=DATA)
    elif path.suffix == ".npy":
        np.save(path, DATA)
    elif path.suffix == ".mat":
        savemat(path, {"H": DATA})
    elif path.suffix == ".uff":
        path.write_text(ascii_set(title="Clean this with prank-frf"))
    else:  # headed just as ours are
        path.write_text("Frequency [Hz],Re 1+Z [g/N],Im 1+Z [g/N]\n0,1,2\n")
    return path.read_bytes()


@pytest.mark.parametrize(
    "line",
    [
        *(f"convert in.npz -o out.{end}" for end in ("uff", "csv", "txt", "mat", "npz")),
        *(f"filter in.npz -o a.npz -m hip --plot out.{e}" for e in ("html", "png", "pdf", "svg")),
        "filter in.npz -o out.uff",
        "filter in.npz -o a.npz --uncertainty out.csv",
        "filter in.npy --memory 1 -o out.npy",
        "modes in.npz -o out.uff",
        "modes in.npz -o out.csv",
        "view in.npz -o out.html",
    ],
)
def test_only_our_own_files_are_replaced(run, line):
    path = Path(line.split()[-1])
    before = users_file(path)
    refused = run(line)
    assert (refused.exit_code, path.read_bytes()) == (1, before)
    assert "--overwrite" in refused.output
    assert run(f"{line} --overwrite").exit_code == 0
    assert path.read_bytes() != before
    assert run(line).exit_code == 0


def test_no_folder_is_stored(run, tmp_path):
    files = [tmp_path / "client_acme" / day / "a.uff" for day in ("monday", "tuesday")]
    for node, path in enumerate(files, 1):
        path.parent.mkdir(parents=True)
        path.write_text(ascii_set(dof=(node, 3)))
    (nodes := tmp_path / "client_acme/nodes.csv").write_text("node,x,y\n1,0.5,0\n2,1.5,0\n3,2.5,0")
    for end in ("npz", "mat"):
        words = ["convert", *files, "--geometry", nodes, "--unit", "g/N", "-o", f"out.{end}"]
        assert run(list(map(str, words))).exit_code == 0
        assert b"acme" not in Path(f"out.{end}").read_bytes().replace(b"\0", b"")
        (step,) = prank.read(f"out.{end}").metadata["provenance"]
        assert list(step["sha256"]) == ["a.uff", "a.uff (2)"]
        assert (step["settings"]["geometry"], step["settings"]["unit"]) == ("nodes.csv", "g/N")


def test_a_rerun_clears_what_a_killed_command_left(run, tmp_path):
    code = "import os; os.fsync = lambda _: os._exit(9); from prank.cli import main; main()"
    subprocess.run([sys.executable, "-c", code, "convert", "in.npz", "-o", "out.uff"], check=False)
    assert len(list(tmp_path.glob(".partial*/out.uff"))) == 1
    assert run("convert in.npz -o out.uff").exit_code == 0
    assert not list(tmp_path.glob(".*"))


@given(st.lists(st.text("=+-@'\t1.a(, ", max_size=5), min_size=2, max_size=4))
def test_a_table_holds_no_formula_and_gives_its_texts_back(tmp_path, texts):
    rows = [[*texts, "=1+1", "-1+1", "-0.5", "-0.30 ± 0.1"]]
    write_rows(tmp_path / "a.csv", rows)
    with (tmp_path / "a.csv").open(newline="") as file:
        (stored,) = csv.reader(file)
    assert stored[-4:] == ["'=1+1", "'-1+1", "-0.5", "-0.30 ± 0.1"]
    assert not [each for each in stored if each.startswith(tuple("=@\t"))]
    assert not [each for each in stored if each.startswith(tuple("+-")) and "(" in each]
    assert read_rows(tmp_path / "a.csv") == rows
