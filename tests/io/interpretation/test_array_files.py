import h5py
import numpy as np
import pytest
from helpers import modal_frfs
from scipy.io import savemat

import prank
from prank import InputError, PrankWarning

FRFS, HZ = modal_frfs(3, 2, 50), 10 + np.arange(50) / 4


def save_v73(path, arrays):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in arrays.items():
            stored = np.ascontiguousarray(np.atleast_2d(array).T)
            file[name] = (
                stored.view([("real", float), ("imag", float)])
                if np.iscomplexobj(array)
                else stored
            )
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


SAVERS = {
    "v5.mat": savemat,
    "struct.mat": lambda path, arrays: savemat(path, {"test": arrays}),
    "v73.mat": save_v73,
    "plain.npz": lambda path, arrays: np.savez(path, **arrays),
}


@pytest.mark.parametrize("name", SAVERS)
@pytest.mark.parametrize("stored", [FRFS, np.moveaxis(FRFS, 2, 0)])
def test_lines_first_or_last(tmp_path, name, stored):
    SAVERS[name](tmp_path / name, {"H": stored, "freq": HZ, "gain": 3.0})
    dataset = prank.read(tmp_path / name)
    assert np.array_equal(dataset.data, FRFS)
    assert np.allclose(dataset.abscissa, HZ)


@pytest.mark.parametrize(
    ("arrays", "cause", "options"),
    [
        ({"H": FRFS, "G": 2 * FRFS, "f": HZ}, "option variable", {"variable": "H"}),
        ({"H": FRFS, "freq": 100}, "freq = 100.*option step", {"step": 0.25, "start": 10}),
        ({"H": np.abs(FRFS), "f": HZ}, "magnitude-only", None),
        ({"H": FRFS, "f": HZ**2}, "uneven", None),
        ({"f": HZ}, "no responses", None),
        ({"H": np.ones((50, 50)) * 1j, "f": HZ}, "option axis", None),
    ],
)
def test_what_is_ambiguous_names_its_option(tmp_path, arrays, cause, options):
    savemat(tmp_path / "a.mat", arrays)
    with pytest.raises(InputError, match=rf"a\.mat.*{cause}"):
        prank.read(tmp_path / "a.mat")
    if options:
        dataset = prank.read(tmp_path / "a.mat", **options)
        assert np.array_equal(dataset.data, FRFS)
        assert np.allclose(dataset.abscissa, HZ)


def test_a_bare_array_gets_no_invented_frequencies(tmp_path):
    np.save(tmp_path / "a.npy", np.moveaxis(FRFS, 2, 0))
    with pytest.warns(PrankWarning, match="only numbered"):
        dataset = prank.read(tmp_path / "a.npy")
    assert np.array_equal(dataset.data, FRFS)
    with pytest.raises(InputError, match="needs a real axis"):
        prank.write(tmp_path / "a.uff", dataset)


@pytest.mark.parametrize("name", SAVERS)
def test_a_truncated_file_is_named(tmp_path, name):
    SAVERS[name](tmp_path / name, {"H": FRFS, "freq": HZ})
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:2500])
    with pytest.raises(InputError, match=f"{name}.*truncated"):
        prank.read(tmp_path / name)


def test_a_huge_hdf5_array_is_refused_unread(tmp_path):
    save_v73(tmp_path / "a.mat", {})
    with h5py.File(tmp_path / "a.mat", "a") as file:
        file.create_dataset("H", (10**6, 10**6), float, chunks=(10, 10))
    with pytest.raises(InputError, match="beyond the limit"):
        prank.read(tmp_path / "a.mat")


def test_the_public_ruler_needs_its_rate(public_data):
    path = public_data / "ruler/ruler_grid_acc_3.mat"
    with pytest.raises(InputError, match="freq = 20000"):
        prank.read(path)
    dataset = prank.read(path, rate=20000)
    assert (dataset.data.shape, dataset.step) == ((10, 1, 16385), 20000 / 32768)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_single_precision_frfs_are_read_without_an_overflow(tmp_path):
    frfs = (np.arange(200).reshape(2, 100) * (1 + 2j)).astype(np.complex64)
    np.save(tmp_path / "single.npy", frfs)
    assert np.array_equal(prank.read(tmp_path / "single.npy", step=1).data[:, 0], frfs)
