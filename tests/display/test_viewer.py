import base64
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import decays, modal_frfs, with_noise

import prank
from prank.display.viewer import content, packing

DATASET = prank.Dataset(with_noise(modal_frfs(4, 3, 1001)), np.arange(1001) / 2)


def held(page):
    return json.loads(re.search(r'id="content">(.*?)</script>', page.html)[1])


def unpacked(text, dtype, rows=12):
    return np.frombuffer(base64.b64decode(text), dtype).reshape(rows, -1)


def test_the_page_holds_the_values_and_the_verdict():
    hip, ours = (prank.denoise(DATASET, method) for method in ("hip", "adaptive"))
    stored = replace(DATASET, data=hip.data, metadata={"settings": {"method": "hip"}})
    page = held(prank.view(DATASET, hip, ours, stored))
    assert [each["name"] for each in page["series"]] == ["Raw", "HiP", "Adaptive", "HiP (run 2)"]
    for each, source in zip(page["series"], (DATASET, hip, ours, hip), strict=True):
        assert np.allclose(unpacked(each["values"], "<c8"), np.concatenate(source.data), 1e-6, 0)
    errors = unpacked(page["series"][2]["uncertainty"], "<f4")
    assert np.allclose(errors, np.concatenate(ours.uncertainty))
    assert page["verdict"][0].startswith("Use the result of adaptive")
    assert (page["lines"], page["note"]) == (None, "")


def test_thinning_keeps_each_peak_and_valley_and_says_so(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 20_000)
    data = np.ones((4, 3, 1001), complex)
    tops, dips = np.arange(37, 1001, 120), np.arange(90, 1001, 130)
    data[..., tops], data[..., dips] = 9, 0.01
    page = held(prank.view(replace(DATASET, data=data)))
    lines = unpacked(page["lines"], "<u4")
    assert lines.shape[1] < 150
    assert all({*tops, *dips} <= set(row) for row in lines)
    assert np.allclose(unpacked(page["series"][0]["values"], "<c8")[0], data[0, 0, lines[0]])
    assert f"Thinned to at most {lines.shape[1]} of 1001 lines" in page["note"]


def test_of_too_many_responses_the_worst_stay(monkeypatch):
    monkeypatch.setattr(content, "MOST_RESPONSES", 6)
    harmed = DATASET.data.copy()
    harmed[2, 1] *= 0.1
    page = held(prank.view(DATASET, replace(DATASET, data=harmed)))
    assert page["labels"][page["series"][1]["worstFirst"][0]] == "3 / 2"
    assert f"Thinned to {len(page['labels'])} of 12 responses" in page["note"]


def test_arrays_and_time_signals_are_shown():
    frfs, signals = DATASET.data[:, 0], prank.Dataset(with_noise(decays()), np.arange(600) / 100)
    assert held(prank.view(frfs, prank.denoise(frfs)))["axisTitle"] == "Line number"
    page = held(prank.view(signals, prank.denoise(signals, "adaptive")))
    assert (page["axisTitle"], page["axis"][-1]) == ("Frequency [Hz]", pytest.approx(50))


def test_what_does_not_fit_is_refused(tmp_path):
    with pytest.raises(prank.InputError, match="does not belong"):
        prank.view(DATASET, prank.denoise(DATASET.data[:2]))
    with pytest.raises(prank.InputError, match="not ndarray"):
        prank.view(DATASET, DATASET.data)
    with pytest.raises(prank.InputError, match=r"test\.uff.*\.html"):
        prank.view(DATASET).save(tmp_path / "test.uff")


def test_the_page_of_the_aircraft_is_under_25_mb_and_whole(public_data):
    hits = np.load(public_data / "aircraft/hits.npz")
    dataset = prank.Dataset(hits["last_hit"], np.arange(1561), coherence=hits["coherence"])
    page = prank.view(dataset, *(prank.denoise(dataset, m) for m in ("prf", "adaptive")))
    assert len(page.html.encode()) < 25e6
    assert held(page)["lines"] is None


def test_thinning_keeps_the_lines_around_the_modes(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 20_000)
    found = prank.modes(DATASET)
    lines = unpacked(held(prank.view(DATASET, modes=found))["lines"], "<u4")
    assert lines.shape[1] < 150
    for flank in np.outer(found.frequency / DATASET.step, [0.99, 1, 1.01]).ravel():
        assert np.abs(lines - flank).min(axis=1).max() < 1
