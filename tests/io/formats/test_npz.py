import zipfile

import numpy as np
import pytest
from helpers import modal_frfs

import prank
from prank import Channel, Dataset, InputError


@pytest.fixture
def dataset():
    outputs = (Channel("Tür <a>", 7, -3, "m/s²", 12), Channel("mic", unit="Pa"))
    pairs = ((1, 0), (0, 0), (0, 1))
    return Dataset(modal_frfs(2, 2, 30), 5 + np.arange(30) / 3, outputs, (), pairs, {"seed": 4})


def test_round_trip_keeps_everything(tmp_path, dataset):
    prank.write(tmp_path / "a.npz", dataset)
    back = prank.read(tmp_path / "a.npz")
    assert np.array_equal(back.data, dataset.data)
    assert np.array_equal(back.abscissa, dataset.abscissa)
    for field in ("outputs", "inputs", "pairs", "metadata"):
        assert getattr(back, field) == getattr(dataset, field)
    assert back.labels == ("mic / 1", "Tür <a> 7-Z / 1", "Tür <a> 7-Z / 2")


def test_format_version_1_opens(tmp_path):
    channel = '{"name": "a", "node": 2, "direction": -1, "unit": "g", "quantity": 12}'
    np.savez(
        tmp_path / "old.npz",
        format_version=1,
        data=[[[1j, 2, 3]]],
        abscissa=[0, 1, 2],
        pairs=[[0, 0]],
        description=f'{{"outputs": [{channel}], "inputs": [{channel}], "metadata": {{"k": 1}}}}',
    )
    old = prank.read(tmp_path / "old.npz")
    assert (old.data.tolist(), old.labels, old.metadata) == (
        [[[1j, 2, 3]]],
        ("a 2-X / a 2-X",),
        {"k": 1},
    )


def test_a_newer_format_asks_for_an_upgrade(tmp_path):
    np.savez(tmp_path / "new.npz", format_version=3)
    with pytest.raises(InputError, match=r"new\.npz.*Upgrade"):
        prank.read(tmp_path / "new.npz")


def test_a_pickle_is_never_loaded(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    np.savez(tmp_path / "a.npz", format_version=1, data=np.array([Trap()]))
    with pytest.raises(InputError):
        prank.read(tmp_path / "a.npz")
    assert not (tmp_path / "sprung").exists()


def test_a_huge_header_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive, archive.open("data.npy", "w") as file:
        header = {"descr": "<c16", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(file, header)
    with pytest.raises(InputError, match="beyond the limit"):
        prank.read(tmp_path / "a.npz")


def test_a_failed_write_leaves_the_old_file(tmp_path, dataset):
    prank.write(tmp_path / "a.npz", dataset)
    before = (tmp_path / "a.npz").read_bytes()
    dataset.metadata["bad"] = object()
    with pytest.raises(InputError, match="metadata"):
        prank.write(tmp_path / "a.npz", dataset)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_truncated_and_missing_files_are_named(tmp_path, dataset):
    prank.write(tmp_path / "a.npz", dataset)
    (tmp_path / "cut.npz").write_bytes((tmp_path / "a.npz").read_bytes()[:900])
    with pytest.raises(InputError, match=r"cut\.npz.*truncated"):
        prank.read(tmp_path / "cut.npz")
    with pytest.raises(InputError, match=r"gone\.npz.*No such file"):
        prank.read(tmp_path / "gone.npz")
