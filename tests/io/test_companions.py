"""The coherence and the force spectrum, on a dataset and in files."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import modal_frfs

import prank
from prank import Channel, Dataset, InputError
from prank.data import in_band
from prank.data.channels import of_channels

SHARES = np.random.default_rng(0).uniform(size=(3, 2, 20))
OUTPUTS = tuple(Channel("", k, 3, "g", 12) for k in (1, 2, 3))
INPUTS = tuple(Channel("", k, 3, "N", 13) for k in (1, 9))


def dataset(coherence=SHARES, force=SHARES[0], **others):
    fields = {"outputs": OUTPUTS, "inputs": INPUTS, **others}
    return Dataset(
        modal_frfs(3, 2, 20), np.arange(20), coherence=coherence, force_spectrum=force, **fields
    )


@pytest.mark.parametrize("suffix", ["npz", "mat", "uff"])
@pytest.mark.parametrize(
    "given",
    [
        dataset(),
        dataset(SHARES[:, :1], SHARES),
        dataset(SHARES[0, 0], SHARES[0, 1], outputs=("a", "b", "c"), inputs=("left", "right")),
        dataset(np.where(np.eye(3, 2)[..., None], np.nan, SHARES), SHARES[0]),
    ],
    ids=range(4),
)
def test_they_survive_a_file(tmp_path, suffix, given):
    prank.write(tmp_path / f"a.{suffix}", given)
    found = prank.read(tmp_path / f"a.{suffix}")
    for name in ("coherence", "force_spectrum"):
        np.testing.assert_allclose(*np.broadcast_arrays(getattr(found, name), getattr(given, name)))


def test_the_format_version_is_the_lowest_that_holds_the_data(tmp_path):
    for version, given in ((1, dataset(None, None)), (2, dataset())):
        prank.write(tmp_path / "a.npz", given)
        assert np.load(tmp_path / "a.npz")["format_version"] == version


def test_parts_keep_them_and_what_no_longer_fits_is_dropped():
    whole = dataset()
    part = of_channels(in_band(whole, 5, 9), [2], [2])
    assert np.array_equal(part.coherence, SHARES[1:2, 1:, 5:10])
    assert np.array_equal(part.force_spectrum[0], SHARES[0, 1:, 5:10])
    shorter = replace(whole, data=whole.data[..., :5], abscissa=whole.abscissa[:5])
    assert shorter.coherence is shorter.force_spectrum is None
    fewer = replace(whole, data=whole.data[:2], outputs=OUTPUTS[:2], pairs=())
    assert (fewer.coherence, fewer.force_spectrum.shape) == (None, (1, 2, 20))
    with pytest.raises(InputError, match="real"):
        dataset(1j * SHARES)
