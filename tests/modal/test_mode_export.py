"""Exported modes, as pyuff reads them: their units, their nodes, and what they leave out."""

import json
import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
import pyuff
from click.testing import CliRunner
from helpers import ROOT, with_noise

import prank
from prank import Channel, Dataset, PrankWarning
from prank.cli import main
from prank.io import text_set
from prank.models.systems import superpose

HERTZ, NATURAL = np.arange(401.0), np.array([70, 210])
SHAPES = np.array([[0.7, 0.5], [1.0, -0.6], [0.5, 0.9], [-0.8, 0.4]])  # for a mass of 1 kg
FRFS = superpose(SHAPES, SHAPES[:1], 2 * np.pi * NATURAL, 0.01, 2 * np.pi * HERTZ, True)
FORCE = (Channel("", 1, 3, "N", 13),)
INCH, POUND = 0.0254, 4.4482216
PLACES = np.array([[0.1, 0, 0], [0.2, 0, 0], [0.3, 0.1, 0], [0.4, 0.1, 0.05]])
PEERS = os.environ.get("PRANK_PEERS", ROOT / ".venv-peers/bin/python")


def simulated(*dofs):
    outputs = tuple(
        Channel(*each, "m/s^2", 12) for each in dofs or [("", k, 3) for k in (1, 2, 3, 4)]
    )
    return Dataset(
        with_noise(FRFS, 0.002), HERTZ, outputs, (replace(FORCE[0], name=outputs[0].name),)
    )


def geometry(path, number=15):
    """Four nodes in inches, and a trace line through them."""
    system = [
        f"{7:10d}{'Inch':20}{2:10d}",
        f"{1 / INCH:25.17E}{1 / POUND:25.17E}{1:25.17E}",
        f"{0:25.17E}",
    ]
    rows = []
    for node, place in enumerate(PLACES / INCH, 1):
        codes, width = f"{node:10d}{0:10d}{0:10d}{1:10d}", "13.5E" if number == 15 else "25.16E"
        numbers = "".join(f"{each:{width}}" for each in place)
        rows += [codes + numbers] if number == 15 else [codes, numbers]
    trace = [f"{1:10d}{4:10d}{1:10d}", "NONE", "".join(f"{k:10d}" for k in (1, 2, 3, 4))]
    path.write_bytes(text_set(164, system) + text_set(number, rows) + text_set(82, trace))
    return path


def exported(dataset, folder, **options):
    prank.modes(dataset, **options).save(folder / "modes.uff")
    found = {}
    for each in pyuff.UFF(str(folder / "modes.uff")).read_sets():
        found.setdefault(each["type"], []).append(each)
    return found


def with_geometry(dataset, folder, number=15, order=1):
    prank.write(folder / "frfs.uff", dataset)
    return prank.read([folder / "frfs.uff", geometry(folder / "nodes.uff", number)][::order])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("number", [15, 2411])
def test_mass_rotations_and_nodes_are_in_the_one_system_of_the_geometry(tmp_path, number, order):
    dataset = simulated()
    turning = Channel("", 3, 5, "rad/s^2", 12)
    dataset = replace(dataset, outputs=(*dataset.outputs[:3], turning))
    sets = exported(with_geometry(dataset, tmp_path, number, order), tmp_path)
    (units,), (nodes,), first = sets[164], sets[2411], sets[55][0]
    assert np.c_[nodes["x"], nodes["y"], nodes["z"]] / units["length"] == pytest.approx(
        PLACES, abs=1e-6
    )
    assert first["modal_m"] * units["length"] / units["force"] == pytest.approx(1, rel=1e-5)
    assert first["r3"] == pytest.approx(SHAPES[:3, 0], rel=0.01)
    assert first["r5"][2] * units["length"] == pytest.approx(SHAPES[3, 0], rel=0.01)


def test_what_is_no_motion_is_left_out_with_a_note(tmp_path):
    dataset = simulated()
    data = dataset.data * np.array([1, 1, 1, 1e4])[:, None, None]
    dataset = replace(dataset, data=data, outputs=(*dataset.outputs[:3], Channel("", 9, 0, "Pa")))
    with pytest.warns(PrankWarning, match=r"no motion: 9 \[Pa\]"):
        first = exported(dataset, tmp_path)[55][0]
    assert (first["node_nums"].tolist(), first["modal_m"]) == ([1, 2, 3], 1)
    assert first["r3"] == pytest.approx(SHAPES[:3, 0], rel=0.01)


def test_components_that_share_node_numbers_get_new_nodes_and_lose_the_geometry(tmp_path):
    dataset = simulated(("A", 1, 3), ("A", 1, 2), ("B", 1, 3), ("B", 1, 2))
    with pytest.warns(PrankWarning, match="numbers the nodes anew"):
        sets = exported(with_geometry(dataset, tmp_path), tmp_path)
    assert set(sets) == {55}
    first = sets[55][0]
    assert np.c_[first["r3"], first["r2"]].ravel() == pytest.approx(SHAPES[:, 0], rel=0.01)


@pytest.mark.parametrize(("scale", "expected"), [(None, 30), (5e-4, 0.015)])
def test_a_video_has_its_nodes_in_metres_where_its_scale_is_known(tmp_path, scale, expected):
    metadata = {"pixels": [[10 * k, 5] for k in range(4)], "metres_per_pixel": scale}
    metadata["direction"] = 2  # as edges give it
    sets = exported(replace(simulated(), metadata=metadata), tmp_path, scaling="largest")
    assert sets[2411][0]["x"][-1] == sets[15][0]["x"][-1] == pytest.approx(expected)
    assert sets[55][0]["modal_m"] == 1  # other programs divide by it


@pytest.mark.parametrize("suffix", ["npz", "mat", "uff"])
def test_modes_of_a_filtered_file_say_so_and_have_no_error_bars(tmp_path, monkeypatch, suffix):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", replace(simulated(), data=with_noise(FRFS, 0.2)))
    for command in (f"filter in.npz -o clean.{suffix} -m adaptive", f"modes clean.{suffix}"):
        done = CliRunner().invoke(main, command.split())
    assert "From:   data that was filtered by adaptive" in done.stdout
    assert "±" not in done.stdout
    found = prank.modes(prank.read(f"clean.{suffix}"))
    assert (found.source, np.isnan(found.frequency_error).all()) == ("adaptive", True)
    assert found.frequency == pytest.approx(NATURAL, rel=1e-3)


SDYNPY = """
import json, sys, numpy, sdynpy
sets = sdynpy.uff.readuff(sys.argv[1])
shapes, geometry = sdynpy.ShapeArray.from_unv(sets), sdynpy.Geometry.from_unv(sets)
dofs = sdynpy.coordinate_array([1, 2, 3, 4], "Z+")
frfs = shapes.compute_frf(numpy.array([70.0]), dofs, dofs[:1]).ordinate
found = shapes.frequency, shapes[dofs], geometry.node.coordinate, abs(frfs).ravel()
print(json.dumps([each.tolist() for each in found]))
"""


@pytest.mark.skipif(not os.path.exists(PEERS), reason="`make .venv-peers/ready` installs SDynPy")  # noqa: PTH110
def test_sdynpy_reads_frequencies_shapes_and_geometry(tmp_path):
    prank.modes(with_geometry(simulated(), tmp_path)).save(tmp_path / "modes.uff")
    command, screen = (
        [PEERS, "-c", SDYNPY, tmp_path / "modes.uff"],
        {"QT_QPA_PLATFORM": "offscreen"},
    )
    printed = subprocess.check_output(command, env=os.environ | screen, text=True)
    hertz, shapes, places, frfs = map(np.array, json.loads(printed.splitlines()[-1]))
    assert hertz == pytest.approx(NATURAL, rel=1e-4)
    assert np.abs(shapes) == pytest.approx(np.abs(SHAPES.T), rel=0.01)
    assert places * INCH == pytest.approx(PLACES, abs=1e-6)
    assert frfs * INCH / POUND == pytest.approx(np.abs(FRFS[:, 0, 70]), rel=0.02)
