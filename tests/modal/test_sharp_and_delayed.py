"""Sharp modes, a delay, padding of coloured noise, and nodes in a system of their own."""

from dataclasses import replace

import numpy as np
import pytest
import pyuff
from helpers import error, modal_frfs, with_noise
from scipy import fft, signal

import prank
from prank.data import geometry_of
from prank.io import text_set
from workflow.scripts.robustness.found_modes import counted
from workflow.scripts.robustness.population import draw_test


@pytest.mark.parametrize("width", [0.1, 0.03, 1e-4])
def test_a_sharp_mode_is_listed_with_its_damping_or_a_bound_on_it(width):
    natural, hertz = np.array([[60.3], [131.55], [210.8]]), np.arange(301)
    shapes = np.random.default_rng(0).normal(size=(4, 3))
    frfs = shapes @ (natural / (natural**2 - hertz**2 + 2j * width * hertz))
    found = prank.modes(prank.Dataset(with_noise(frfs[:, None], 0.002), hertz))
    assert found.frequency[~found.doubtful] == pytest.approx(natural[:, 0], abs=0.02)
    widths, is_bound = found.damping * natural[:, 0], np.isnan(found.damping_error)
    assert list(is_bound) == [width < 0.01] * 3 == ["< " in row[2] for row in found.table()]
    assert np.all(
        (width < widths) & (widths < 0.03) if width < 0.01 else abs(widths / width - 1) < 0.3
    )
    assert ("upper bound" in str(found)) == (width < 0.01)


def test_a_sharp_mode_right_on_a_line_is_told_from_a_spike_by_its_flanks():
    natural, hertz = np.array([[60], [131.55]]), np.arange(301)
    frfs = np.random.default_rng(0).normal(size=(4, 2)) @ (
        natural / (natural**2 - hertz**2 + 0.03j * hertz)
    )
    frfs[:, 200] += 20j
    found = prank.modes(prank.Dataset(with_noise(frfs[:, None], 0.01), hertz))
    assert found.frequency == pytest.approx(natural[:, 0], abs=0.02)


def test_two_sharp_modes_on_one_line_are_not_dropped_as_a_tone():
    natural, hertz = np.array([[21.82], [21.97], [80.4]]), np.arange(201)
    for seed in range(20):
        shapes = np.random.default_rng(seed).normal(size=(4, 3))
        frfs = shapes @ (natural / (natural**2 - hertz**2 + 0.12j * hertz))
        found = prank.modes(prank.Dataset(with_noise(frfs[:, None], 0.1, seed), hertz))
        assert np.any(np.abs(found.frequency - 21.9) < 0.3), seed


@pytest.mark.parametrize("number", [111, 183])  # crowds of modes that ring to the end of a film
def test_the_end_of_a_record_is_no_delay(number):
    test = draw_test(101, number)
    assert prank.modes(prank.Dataset(test.noisy, test.numbers)).delay == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("delay", [0, 0.004, 0.03, -0.01])
def test_a_delay_is_reported_and_changes_no_mode(delay, sign):
    plain = prank.Dataset(with_noise(modal_frfs(4, 1, modes=5), 0.1), np.arange(301))
    late = plain.data * np.exp(-2j * np.pi * delay * plain.abscissa)
    dataset = replace(plain, data=late if sign > 0 else late.conj())
    found, expected = prank.modes(dataset), prank.modes(plain)
    assert found.delay == pytest.approx(delay, abs=1e-4)
    assert np.all(np.abs(found.frequency - expected.frequency) < expected.frequency_error)
    assert any("lag" in each for each in found.warnings) == bool(delay)
    assert error(found.synthesis[..., 1:], dataset.data[..., 1:]) < 0.03


@pytest.mark.parametrize("colour", [[1, -0.99], [1, -1.9, 0.9025]])
def test_padding_changes_neither_the_modes_nor_their_error_bars(colour):
    rng, angles = (
        np.random.default_rng(5),
        2 * np.pi * np.outer([90, 260, 480], np.arange(2048) / 2048),
    )
    record = rng.normal(size=(6, 3)) @ (np.exp(-0.012 * angles) * np.sin(angles))
    record += 0.003 * signal.lfilter([1], colour, rng.normal(size=record.shape))
    plain, padded = (
        prank.modes(
            prank.Dataset(fft.rfft(record, 2048 * k)[:, None, : 800 * k], np.arange(800 * k) / k)
        )
        for k in (1, 4)
    )
    assert np.all(np.abs(padded.frequency - plain.frequency) < plain.frequency_error)
    assert padded.frequency_error == pytest.approx(plain.frequency_error, rel=0.3)


def test_nodes_in_a_cylindrical_system_lie_and_move_where_they_are(tmp_path):
    system = [f"{2:10}{1:10}{0:10}{8:10}{1:10}", "CYL"]
    system += ["".join(f"{k:13.5E}" for k in row) for row in ((0, 0, 1, 1, 0, 1), (0, 0, 2))]
    nodes = [f"{k + 1:10}{2:10}{2:10}{8:10}{0.5:13.5E}{90 * k:13.5E}{0:13.5E}" for k in range(4)]
    sets = [
        {"number": n, "text": text_set(n, rows).decode()} for n, rows in ((18, system), (15, nodes))
    ]
    outputs = tuple(prank.Channel("", k + 1, 1) for k in range(4))
    ring = prank.Dataset(
        with_noise(modal_frfs(4, 1), 0.1), np.arange(301), outputs, metadata={"uff": sets}
    )
    np.testing.assert_allclose(geometry_of(ring).directions[2][0], [0, 1, 0], atol=1e-12)  # radial
    prank.modes(ring).save(tmp_path / "m.uff")
    (written,) = (k for k in pyuff.UFF(str(tmp_path / "m.uff")).read_sets() if k["type"] == 2411)
    assert [written[axis][1] for axis in "xyz"] == pytest.approx([0, 0.5, 1])


@pytest.mark.slow
def test_the_clear_modes_of_random_tests_are_found():
    counts = [counted(draw_test(7, number)) for number in range(40)]
    clear, found, false = (
        sum(k[key] for k in counts) for key in ("clear_modes", "found", "false_modes")
    )
    assert found >= 0.95 * clear > 100
    assert false <= 2
