import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest
from helpers import modal_frfs, with_noise

import prank
from prank.data import Place


def places(message):
    return [each for each in message.parts if isinstance(each, Place)]


@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_a_warning_is_a_text_that_keeps_its_places_in_copies_and_files(tmp_path, suffix):
    frfs = modal_frfs(4, 3, 401)
    frfs[2, 1] += 15 / (1 + 1j * (np.arange(401) - 50))
    dataset = prank.Dataset(with_noise(frfs, 0.3), np.arange(401) * 2.0)
    result = prank.denoise(dataset, "prf", prf=prank.Rank(3))
    [text] = [each for each in result.warnings if each.startswith("Peaks have changed")]
    path = tmp_path / f"stored.{suffix}"
    prank.write(path, replace(dataset, metadata={"warnings": ["plain", text]}))
    stored = prank.read(path).metadata["warnings"]
    assert stored == ["plain", text]
    for each in (text, stored[1], copy.deepcopy(text), pickle.loads(pickle.dumps(text))):
        first = places(each)[0]
        assert (*first.pair, first.label) == (2, 1, "3 / 2")
        assert first.hertz == pytest.approx((100, 100), abs=2)
    assert places(prank.judge(dataset, result).text)[0].result == "prf"
