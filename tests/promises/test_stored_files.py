"""What users stored with a release opens, whole."""

import numpy as np
import pytest
from stored_data import DATASETS, RELEASES

import prank


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.mark.parametrize("kind", DATASETS)
@pytest.mark.parametrize("suffix", ["npz", "mat", "uff", "csv"])
def test_values_labels_and_units(release, kind, suffix):
    found, given = prank.read(release / f"{kind}.{suffix}"), DATASETS[kind]
    assert (found.labels, found.units) == (given.labels, given.units)
    np.testing.assert_allclose(found.abscissa, given.abscissa, rtol=1e-12)
    for pair, given_pair in zip(found.pairs, given.pairs, strict=True):
        np.testing.assert_allclose(found.data[pair], given.data[given_pair], rtol=1e-11)
        assert found.outputs[pair[0]].quantity == given.outputs[given_pair[0]].quantity


@pytest.mark.parametrize("kind", DATASETS)
@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_our_format_is_exact(release, kind, suffix):
    found, given = prank.read(release / f"{kind}.{suffix}"), DATASETS[kind]
    assert np.array_equal(found.data, given.data)
    for name in ("outputs", "inputs", "pairs", "metadata"):
        assert getattr(found, name) == getattr(given, name)


@pytest.mark.parametrize("source", ["npz", "uff"])
def test_titles_and_the_units_set_reach_a_new_uff(release, tmp_path, source):
    prank.write(tmp_path / "again.uff", prank.read(release / f"frfs.{source}"))
    found, given = prank.read(tmp_path / "again.uff").metadata, DATASETS["frfs"].metadata
    assert found["uff_units"] == given["uff_units"]
    assert all(map(str.startswith, found["titles"], given["titles"]))
    assert len(found["titles"]) == 5


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda folder: folder.name)
@pytest.mark.parametrize("suffix", ["npz", "mat"])
def test_format_2_keeps_the_arrays_beside_the_data(release, suffix):
    found = prank.read(release / f"companions.{suffix}")
    for factor, name in enumerate(("coherence", "force_spectrum", "uncertainty"), 1):
        assert np.array_equal(getattr(found, name), factor * (np.abs(DATASETS["frfs"].data) / 20))
