"""A plain function as a method."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from helpers import modal_frfs, with_noise
from scipy.ndimage import uniform_filter1d

import prank
from prank import Dataset, InputError

pytestmark = pytest.mark.filterwarnings("ignore::prank.PrankWarning")
CLEAN, HERTZ = modal_frfs(4, 3, 401), np.arange(401) / 2
DATA, REPEAT = (Dataset(with_noise(CLEAN, 1, seed), HERTZ) for seed in (1, 2))


def smooth(frfs, hertz, width=3):
    return uniform_filter1d(frfs, width, axis=-1)


def test_it_gets_a_cube_and_its_axis_whatever_the_array_is_like():
    def weighted(frfs, axis):
        assert frfs.ndim == 3
        return frfs * axis

    result = prank.denoise(DATA, weighted)
    assert (result.method, result.domain) == ("weighted", "frequency")
    assert np.array_equal(result.data, DATA.data * HERTZ)
    lines_first = DATA.data[0].T.astype(np.complex64)
    result = prank.denoise(lines_first, weighted, axis=0)
    assert result.data.dtype == np.complex64
    assert result.data == pytest.approx(lines_first * np.arange(401)[:, None])
    signals = Dataset(DATA.data.real, HERTZ / 100)
    assert np.array_equal(prank.denoise(signals, weighted).data, signals.data * signals.abscissa)


def test_one_that_returns_its_input_gains_exactly_nothing():
    result = prank.denoise(DATA, lambda frfs, hertz: frfs)
    verdict = prank.judge(DATA, result, repeat=REPEAT)
    assert (verdict.best, verdict.gains, result.suspects) == (None, {"<lambda>": 0}, ())


def test_it_is_suspected_judged_drawn_and_analysed_like_ours():
    assert prank.denoise(DATA, partial(smooth, width=41)).suspects
    result = prank.denoise(DATA, smooth)
    assert prank.judge(DATA, result, repeat=REPEAT).gains["smooth"] > 0.1
    assert prank.modes(DATA, result).source == "smooth"
    line = prank.plot(DATA, result, response=0).axes[0].lines[1]
    assert line.get_label() == "smooth"
    assert line.get_color() in prank.view(DATA, result).html


def test_it_cannot_pass_for_one_of_ours():
    def adaptive(frfs, hertz):
        return frfs

    assert prank.denoise(DATA, partial(adaptive)).method == "own_adaptive"


def test_a_pair_that_was_not_measured_stays_empty():
    data = replace(DATA, data=DATA.data * [[[0], [1], [1]]])
    assert not prank.denoise(data, lambda frfs, hertz: frfs + 1).data[:, 0].any()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (lambda frfs, hertz: 1 / 0, "ZeroDivisionError (division by zero), in line"),
        (lambda frfs, hertz: frfs[..., 1:], "the shape (4, 3, 400)"),
        (lambda frfs, hertz: frfs * np.nan, "NaN"),
        (lambda frfs, hertz: np.abs(frfs), "real values"),
        (lambda frfs, hertz: None, "nothing"),
        (lambda frfs, hertz: np.negative(frfs, out=frfs), "changed its input"),
        (lambda frfs, hertz: frfs * np.negative(hertz, out=hertz), "changed its input"),
        (lambda frfs: frfs, "TypeError"),
    ],
)
def test_a_faulty_one_is_named_and_leaves_the_data_whole(body, cause):
    def mine(*arguments):
        return body(*arguments)

    before = DATA.data.copy()
    with pytest.raises(InputError, match=f"filter 'mine'.*{re.escape(cause)}"):
        prank.denoise(DATA, mine)
    assert np.array_equal(DATA.data, before)
    assert np.array_equal(DATA.abscissa, np.arange(401) / 2)


def test_a_stored_file_names_no_code_to_run(tmp_path):
    (tmp_path / "trap.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    settings = {"method": "trap", "function": f"{tmp_path}/trap.py:trap"}
    prank.write(tmp_path / "a.npz", replace(REPEAT, metadata={"settings": settings}))
    assert "trap" in prank.view(DATA, prank.read(tmp_path / "a.npz")).html
    assert not (tmp_path / "ran").exists()
