"""UFF in, the same UFF out."""

from dataclasses import replace

import numpy as np
import pytest
import pyuff
from click.testing import CliRunner
from helpers import modal_frfs, snakemake, with_noise, write_and_read
from uff_text import VALUES, ascii_set, binary_set

import prank
from prank import InputError
from prank.cli import main

NODES = f"    -1\n    15\n{1:10d}{0:10d}{0:10d}{1:10d}{0:13.5E}{1:13.5E}{0:13.5E}\n    -1\n"
SPEED = ascii_set(kind=5).replace("  0.00000E+00\n        18", "  1.50000E+03\n        18")
COHERENCE = ascii_set(np.linspace(0.5, 1, 5), kind=6)
FORCE = ascii_set(np.arange(1.0, 6) ** 2, kind=2, unit="N")


def units(name, length, force):
    factors = f"{length:25.17E}{force:25.17E}{1:25.17E}\n{273.15:25.17E}".replace("E", "D")
    return f"    -1\n   164\n         1{name:20}         2\n{factors}\n    -1\n"


def unlabelled(text):
    return text.replace("m/s2", "NONE").replace("N   ", "NONE")


def over(code):
    return ascii_set(step=60).replace("        18", f"{code:10d}").replace("Hz  ", "NONE")


INCHES = units("IN", 1 / 0.0254, 0.2248) + unlabelled(
    ascii_set(VALUES / 0.0254 / 0.2248, dof=(2, 3))
)
TWO_SYSTEMS = units("SI", 1, 1) + unlabelled(ascii_set()) + INCHES
FILES = [
    (
        NODES
        + ascii_set()
        + COHERENCE
        + FORCE
        + ascii_set(VALUES.real, kind=1)
        + NODES.replace("15", "99")
    ).encode(),
    SPEED.encode(),
    over(19).encode(),
    over(20).encode(),
    TWO_SYSTEMS.encode(),
    ascii_set(title="Träger", unit="m/s²").replace("\n", "\r\n").encode("cp1252"),
    ascii_set(abscissa=np.arange(5) * 2.0).encode(),
    (2 * ascii_set(dof=(0, 0), reference=(0, 0))).encode(),
]


@pytest.mark.parametrize("via", [None, "npz", "mat"])
@pytest.mark.parametrize("content", FILES, ids=range(len(FILES)))
def test_every_byte_comes_back(tmp_path, content, via):
    dataset = write_and_read(tmp_path / "a.uff", content)
    if via:
        prank.write(tmp_path / f"b.{via}", dataset)
        dataset = prank.read(tmp_path / f"b.{via}")
    prank.write(tmp_path / "c.uff", dataset)
    assert (tmp_path / "c.uff").read_bytes() == content + b"Written by prank-frf\n"


@pytest.mark.parametrize("dtype", ["<c8", ">c16"])
def test_binary_stays_binary(tmp_path, dtype):
    dataset = write_and_read(tmp_path / "a.uff", binary_set(dtype))
    prank.write(tmp_path / "b.uff", replace(dataset, data=2 * dataset.data))
    assert (2 * VALUES).astype(dtype).tobytes() in (tmp_path / "b.uff").read_bytes()
    assert np.allclose(pyuff.UFF(str(tmp_path / "b.uff")).read_sets()["data"], 2 * VALUES)


def test_axes_and_unit_systems(tmp_path):
    path = tmp_path / "a.uff"
    assert write_and_read(path, over(19)).step == 1
    orders = write_and_read(path, over(20))
    assert (orders.step, orders.axis_unit) == (60, "orders")
    prank.write(tmp_path / "a.csv", orders)
    assert prank.read(tmp_path / "a.csv").axis_unit == "orders"
    np.testing.assert_allclose(write_and_read(path, TWO_SYSTEMS).data[:, 0], [VALUES] * 2, 1e-5)
    path.write_text(units("SI", 1, 1) + ascii_set())
    (tmp_path / "b.uff").write_text(units("METRIC", 1, 1) + ascii_set(dof=(2, 3)))
    assert len(prank.read([path, tmp_path / "b.uff"]).pairs) == 2
    path.write_text(unlabelled(ascii_set()))
    (tmp_path / "b.uff").write_text(INCHES)
    with pytest.raises(InputError, match="different unit systems"):
        prank.read([path, tmp_path / "b.uff"])


def test_a_band_and_new_labels_reach_the_headers(tmp_path):
    dataset = write_and_read(tmp_path / "a.uff", SPEED + COHERENCE + FORCE, band=(2, 6))
    prank.write(tmp_path / "b.uff", dataset)
    frf, coherence, _ = pyuff.UFF(str(tmp_path / "b.uff")).read_sets()
    assert (frf["func_type"], frf["z_axis_value"], list(frf["x"])) == (5, 1500, [2, 4, 6])
    assert list(coherence["data"]) == [0.625, 0.75, 0.875]
    assert prank.read(tmp_path / "b.uff").force_spectrum.ravel().tolist() == [2, 3, 4]
    prank.write(tmp_path / "b.uff", replace(dataset, outputs=(prank.Channel("", 7, 1),)))
    again = prank.read(tmp_path / "b.uff")
    assert (again.labels, again.coherence.size) == (("7+X / 1+Z",), 3)


def same_but_cleaner(inputs, output):
    before = [each for path in inputs for each in np.atleast_1d(pyuff.UFF(str(path)).read_sets())]
    *after, note = pyuff.UFF(str(output)).read_sets()
    assert note["description"].startswith("Filtered by prank-frf with the method")
    assert len(before) == len(after)
    for old, new in zip(before, after, strict=True):
        if old["type"] == 58:
            assert 0.6 < prank.consistency(old.pop("data"), new.pop("data")) < 1
        np.testing.assert_equal(old, new)


@pytest.mark.parametrize("pattern", ["dam/*", "beam-uff/*"])
def test_public_files_through_the_command(public_data, tmp_path, pattern):
    inputs = sorted(public_data.glob(pattern))
    words = ["filter", *inputs, "-m", "adaptive", "-o", tmp_path / "a.uff"]
    assert CliRunner().invoke(main, list(map(str, words))).exit_code == 0
    same_but_cleaner(inputs, tmp_path / "a.uff")


def test_the_workflow_exports_with_the_geometry(tmp_path):
    frfs = with_noise(modal_frfs(6, 1))[:, 0]
    inputs = [tmp_path / "frfs.unv", tmp_path / "nodes.unv"]
    inputs[0].write_text("".join(ascii_set(frf, dof=(k, 3)) for k, frf in enumerate(frfs, 1)))
    inputs[1].write_text(NODES)
    entry = {"file": "*.unv", "methods": ["hip"], "export": ["uff", "mat", "csv"]}
    snakemake(tmp_path, {"datasets": {"a": entry}}, "a", forked=True)
    same_but_cleaner(inputs, tmp_path / "results/a/hip.uff")
    for suffix in ("mat", "csv"):
        found, stored = (prank.read(tmp_path / f"results/a/hip.{end}") for end in (suffix, "npz"))
        assert np.array_equal(found.data, stored.data)
