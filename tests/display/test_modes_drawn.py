"""The pictures of the modes, and the digits of their table."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import modal_frfs, with_noise

import prank
from prank.display.plots import mac_figure
from prank.display.scene import scene_of
from prank.modal import fitted_digits

DATASET = prank.Dataset(with_noise(modal_frfs(12, 1, 1201, 14), 0.05), np.arange(1201))


@pytest.fixture(scope="module")
def found():
    return prank.modes(DATASET)


def on_nodes(found, folder, places):
    prank.write(folder / "in.npz", DATASET)
    np.savetxt(folder / "nodes.txt", np.c_[1:13, places])
    return replace(found, dataset=prank.read(folder / "in.npz", geometry=folder / "nodes.txt"))


@pytest.mark.parametrize(
    ("value", "error", "texts"),
    [
        (885.25612, 0.00112, ("885.2561", "0.0011")),
        (1419.061, 0.3, ("1419.06", "0.30")),
        (0.4, 0.0999, ("0.40", "0.10")),
        (12345.6, 123, ("12350", "120")),
        (53.50151, np.nan, ("53.5015", "")),
        (90, 0, ("90.0000000", "0.0000090")),
    ],
)
def test_a_value_ends_where_its_error_does(value, error, texts):
    assert fitted_digits(value, error, 6) == texts


def test_the_picture_has_every_shape_the_doubts_and_the_unexplained_bands(found, tmp_path):
    placed = on_nodes(found, tmp_path, np.outer(np.arange(12) ** 2, [1, 0, 0]))
    marked = replace(placed, reasons=("why", *[""] * 13), unexplained=((100, 200),))
    figure = marked.plot()
    shapes = [axes for axes in figure.axes if axes.get_title().endswith("Hz")]
    assert [axes.get_title().split(":")[0] for axes in shapes] == ["1?", *map(str, range(2, 15))]
    across, up = shapes[3].lines[-1].get_data()
    assert np.allclose(across - across[0], np.arange(12) ** 2)
    assert prank.mac(up, found.shapes[:, 3]) > 0.999
    [band] = figure.axes[0].patches
    assert (band.get_x(), band.get_width()) == (100, 100)
    assert "Unexplained: 100 to 200 Hz" in str(marked)
    assert len(mac_figure(marked).axes[0].texts) == 14 * 14


def test_a_grid_of_nodes_gets_its_mesh(found, tmp_path):
    grid = np.array([(0.1 * x, 0.3 * y, 0) for x in range(4) for y in range(3)])
    steps = np.diff(grid[scene_of(on_nodes(found, tmp_path, grid)).lines], axis=1)[:, 0]
    assert sorted(np.abs(steps).sum(axis=1).round(3)) == [0.1] * 9 + [0.3] * 8


def test_a_video_is_seen_as_it_was_filmed(found):
    metadata = {"pixels": [[10 * k, k] for k in range(12)], "direction": 2}
    scene = scene_of(replace(found, dataset=replace(DATASET, metadata=metadata)))
    assert np.all(np.diff(scene.rest @ scene.view[1]) < 0)
    upwards = scene.motion[0] @ scene.view[1]
    assert np.allclose(upwards / np.abs(upwards).max(), -found.shapes[:, 0])


def test_no_modes_can_be_drawn_and_those_of_other_data_are_refused(found):
    assert found[:0].plot().axes
    assert prank.view(DATASET, modes=found[:0]).html
    with pytest.raises(prank.InputError, match="other responses or lines"):
        prank.view(replace(DATASET, abscissa=DATASET.abscissa / 2), modes=found)
    with pytest.raises(prank.InputError, match="not list"):
        prank.view(DATASET, modes=[1])
