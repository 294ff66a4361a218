import doctest

import numpy as np
import pytest
from helpers import modal_frfs, with_noise
from PIL import Image

import prank


@pytest.mark.parametrize("name", sorted({*prank.__all__} - {"InputError", "PrankWarning"}))
def test_each_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frfs = with_noise(modal_frfs(6, 5), 0.1)
    prank.write("test.uff", dataset := prank.Dataset(frfs, np.arange(301)))
    still = Image.fromarray(np.kron(frfs.real[..., 0], np.ones((6, 6), "f4")).astype("f4") + 99)
    still.save("film.tif", save_all=True, append_images=[still] * 3)
    names = {"np": np, "prank": prank, "frfs": frfs, "dataset": dataset}
    example = doctest.DocTestParser().get_doctest(getattr(prank, name).__doc__, names, name, "", 0)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried
    assert not failed
