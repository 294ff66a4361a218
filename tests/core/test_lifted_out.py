"""core/ works alone, under another name."""

import doctest
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import PAPER_METHODS, error, modal_frfs, with_noise

import prank
from prank import core
from prank.denoising import METHODS

FRFS = with_noise(modal_frfs(6, 5), 0.1)
PROGRAM = """
import sys
sys.modules["prank"] = None  # so that any import of it fails
import numpy as np
import lifted
frfs = np.load("frfs.npy")
np.savez("out.npz", *(lifted.apply(getattr(lifted, name), frfs).data for name in sys.argv[1:]))
"""


def test_a_copy_runs_all_six_filters(tmp_path):
    shutil.copytree(Path(core.__file__).parent, tmp_path / "lifted")
    np.save(tmp_path / "frfs.npy", FRFS)
    functions = [METHODS[name].run.__name__ for name in PAPER_METHODS]
    subprocess.run([sys.executable, "-c", PROGRAM, *functions], cwd=tmp_path, check=True)
    for name, found in zip(PAPER_METHODS, np.load(tmp_path / "out.npz").values(), strict=True):
        assert error(found, prank.denoise(FRFS, name).data) < 1e-12
        assert error(found, FRFS) > 1e-4


def test_the_examples_on_the_front_page_run():
    failed, tried = doctest.testmod(core, extraglobs={"core": core, "frfs": FRFS})
    assert tried
    assert not failed


@pytest.mark.parametrize(
    ("data", "cause"),
    [(FRFS[0], "shape"), (FRFS[..., :2], "4 lines"), (np.where(FRFS.real > 9, np.nan, 1), "NaN")],
)
def test_it_refuses_bad_data_by_itself(data, cause):
    with pytest.raises(core.InputError, match=cause):
        core.apply(core.hankel_in_prf, data)
