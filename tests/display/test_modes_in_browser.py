"""The modes in the viewer: their table, their motion, their diagram and their MAC."""

from dataclasses import replace

import numpy as np
import pytest
from browsing import band, curves, switched_on
from click.testing import CliRunner
from helpers import modal_frfs, with_noise
from playwright.sync_api import expect

import prank
from prank.cli import main

pytestmark = pytest.mark.slow
PLACES = np.array([[0, 0, 0], [4, 0, 0], [4, 2, 0], [0, 2, 1], [2, 1, 1.5]])
DOFS = [(1, 1), (1, -2), (1, 3), (2, -3), (3, 2), (3, -1), (4, 3), (4, 5)]  # node and direction
# The middle of each dot that the next frame draws on the screen.
DRAWN_POINTS = """degrees => {
  const pen = byId("shape").getContext("2d"), points = [];
  pen.fillRect = (x, y, width, height) => points.push([x + width / 2, y + height / 2]);
  byId("phase").value = degrees;
  byId("phase").dispatchEvent(new Event("input"));
  delete pen.fillRect;
  return points;
}"""


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modes")
    outputs = tuple(prank.Channel("", *dof) for dof in DOFS)
    frfs = with_noise(modal_frfs(len(DOFS), 1), 0.05)
    prank.write(folder / "in.npz", prank.Dataset(frfs, np.arange(301), outputs))
    np.savetxt(folder / "nodes.csv", np.c_[1:6, PLACES], "%g", ",")
    modes = prank.modes(prank.read(folder / "in.npz", geometry=folder / "nodes.csv"))
    shapes = with_noise(np.zeros_like(modes.shapes), 1)  # as complex as can be
    words = {"reasons": ("", "<b>why</b>", ""), "notes": ("a pair", "", "a pair")}
    return replace(modes, shapes=shapes, unexplained=((20, 40),), **words)


def test_the_table_the_bands_the_diagram_and_the_mac(opened, found):
    page = opened(prank.view(found.dataset, modes=found).html)
    rows = page.locator("#modes tbody tr")
    assert [tuple(row.locator("td").all_inner_texts()) for row in rows.all()] == found.table()
    expect(page.get_by_text("Modes 1, 3: a pair.")).to_be_visible()
    rows.nth(2).click()
    low, high = band(page, "response")
    assert found.frequency[1] < low < found.frequency[2] < high
    assert np.allclose(
        curves(page)["Modal fit"][200], abs(found.synthesis[:, 0, 200])[row_of(page)]
    )
    page.keyboard.press("ArrowUp")
    expect(page.locator("#caption")).to_contain_text("Mode 2?")

    page.locator("#unexplained").get_by_text("20 to 40 Hz").click()
    assert band(page, "response") == [0, 70]
    page.get_by_role("button", name="Stabilisation").click()
    for plot in ("response", "stabilisation"):
        marks = page.evaluate(f"byId('{plot}').layout.shapes")
        assert [(m["x0"], m["x1"]) for m in marks if "Unexpl" in m.get("name", "")] == [(20, 40)]
    assert curves(page, "stabilisation")["Damped pole"] == found.candidates.orders.tolist()
    page.get_by_role("button", name="MAC").click()
    numbers = np.array(page.locator("#mac td").all_inner_texts(), float)
    assert np.allclose(numbers, prank.mac(found, found).ravel(), atol=0.0051)


def row_of(page):
    return int(page.input_value("#label"))


def test_the_drawn_displacements_are_those_of_the_shapes(opened, found):
    page = opened(prank.view(found.dataset, modes=found).html)
    views = []
    for mode, shape in enumerate(found.shapes.T):
        page.locator("#modes tbody tr").nth(mode).click()
        motion = np.zeros((len(PLACES), 6), complex)
        for (node, direction), value in zip(DOFS, shape, strict=True):
            motion[node - 1, abs(direction) - 1] = np.sign(direction) * value
        frames = {
            angle: np.array(page.evaluate(DRAWN_POINTS, angle)) for angle in (0, 70, 180, 250)
        }
        # The places at rest tell how the screen sees the structure.
        rest = (frames[0] + frames[180]) / 2
        view = np.linalg.lstsq(np.c_[PLACES, np.ones(len(PLACES))], rest)[0][:3]
        views.append(view / np.linalg.norm(view))
        assert np.allclose(2 * views[-1].T @ views[-1], np.eye(2), atol=1e-3)
        # A shape is free in one complex factor, and in nothing else.
        seen = np.ravel([motion[:, :3] @ view * np.exp(1j * np.radians(each)) for each in frames])
        moved = np.ravel([each - rest for each in frames.values()])
        basis = np.c_[seen.real, seen.imag]
        assert np.abs(moved).max() > 10
        assert np.allclose(basis @ np.linalg.lstsq(basis, moved)[0], moved, atol=0.01)
        box = page.locator("#shape").bounding_box()
        page.mouse.move(box["x"] + 100, box["y"] + 100)
        page.mouse.down()
        page.mouse.move(box["x"] + 180, box["y"] + 140, steps=3)
        page.mouse.up()
    assert np.abs(views[1] - views[0]).max() > 0.2


def test_the_shape_moves_until_it_is_paused_and_has_its_node_numbers(opened, found):
    page = opened(prank.view(found.dataset, modes=found).html)
    picture = "byId('shape').toDataURL()"
    page.wait_for_function(f"first => first != {picture}", arg=page.evaluate(picture))
    page.get_by_role("button", name="Pause").click()
    paused = page.evaluate(picture)
    page.evaluate("async () => { for (const _ of 'abc') await new Promise(requestAnimationFrame) }")
    assert page.evaluate(picture) == paused
    page.uncheck("#numbers")
    page.evaluate(
        "() => { CanvasRenderingContext2D.prototype.fillText = t => (window.names ??= []).push(t) }"
    )
    page.check("#numbers")
    assert set(page.evaluate("window.names")) == set("12345XYZ")


def test_with_no_geometry_the_command_draws_a_shape_over_the_dofs(opened, tmp_path):
    dataset = prank.Dataset(with_noise(modal_frfs(8, 1), 0.05), np.arange(301))
    prank.write(tmp_path / "in.npz", dataset)
    words = ["modes", tmp_path / "in.npz", "-m", "adaptive", "--plot", tmp_path / "modes.html"]
    CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
    page = opened((tmp_path / "modes.html").read_text("utf-8"))
    assert {"Raw", "Adaptive", "Modal fit"} <= set(switched_on(page))
    expect(page.locator("#caption")).to_contain_text("Over the DoFs")
    across, down = np.array(page.evaluate(DRAWN_POINTS, 0)).T
    shape = prank.modes(dataset).shapes[:, 0].real
    assert np.allclose(np.diff(across), np.diff(across)[0], atol=0.01)
    assert np.corrcoef(down, shape)[0, 1] < -0.999
