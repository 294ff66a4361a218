"""Excel, HDF5, WAV, TDMS, SigLab and SDynPy, from writers that are not our readers'."""

import struct
import subprocess
import sys
import wave
import zipfile

import h5py
import numpy as np
import pytest
import xlsxwriter
from helpers import modal_frfs
from scipy.io import savemat

import prank
from prank import InputError

H, HZ = modal_frfs(3, 1, 257)[:, 0] / 500, np.arange(257) * 2.0
H[:, -1] = H[:, -1].real
FORCE = np.eye(512)[9] * 0.9
RECORDS = np.vstack([FORCE, np.fft.irfft(H * np.fft.rfft(FORCE))])


def save_xlsx(path, sheets=("FRFs",)):
    with xlsxwriter.Workbook(path) as book:
        book.add_worksheet("Notes").write_row(0, 0, ["Tested on", 2024])
        for name in sheets:
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["f\n[Hz]", *(f"{p} {n}" for n in "abc" for p in ("Re", "Im"))])
            for k, row in enumerate(H.T.copy().view(float), 1):
                sheet.write_formula(k, 0, "=1/0", None, HZ[k - 1])  # only its stored value counts
                sheet.write_row(k, 1, row)


def save_wav(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((4, 4, 1024, 0, "NONE", ""))
        file.writeframes(np.rint(RECORDS.T * 2**31).astype("<i4").tobytes())


def save_h5(path):
    with h5py.File(path, "w") as file:
        file.attrs["sample_rate"] = 1024
        for hit in (1, 2):
            for name, unit, record in zip("dabc", "Nggg", RECORDS * hit, strict=True):
                file[f"hit {hit}/{name}"] = record
                file[f"hit {hit}/{name}"].attrs["unit"] = unit
        file["elsewhere"] = h5py.ExternalLink("other.h5", "/")
        file["hit 1/ring"] = file["hit 1"]


def save_tdms(path, count=512):
    """One segment, laid out from National Instruments' description of the format."""

    def text(value):
        return struct.pack("<I", len(value)) + value.encode()

    meta = struct.pack("<I", 4)
    for name, unit in zip("dabc", "Nggg", strict=True):
        meta += text(f"/'Run'/'{name}'") + struct.pack("<IIIQI", 20, 10, 1, count, 2)
        meta += text("wf_increment") + struct.pack("<Id", 10, 1 / 1024)
        meta += text("unit_string") + struct.pack("<I", 0x20) + text(unit)
    lead = b"TDSm" + struct.pack("<IIQQ", 0b1110, 4713, len(meta) + 32 * count, len(meta))
    path.write_bytes(lead + meta + RECORDS.tobytes())


def save_vna(path):
    cross = np.zeros((4, 16), [("xfer", object), ("coh", object), ("cspec", object)])
    cross[:] = (np.empty((0, 0)),) * 3
    for k, frf in enumerate(H, 1):
        cross[0, k] = frf * 400 / 10, np.full(257, 0.9), 5 * frf
    fields = [(name, object) for name in ("eu_on_off", "eu_val", "eu_string")]
    single = np.array([(1, 400, "N"), *[(1, 10, "g")] * 15], fields)
    with path.open("wb") as file:
        savemat(file, {"SLm": {"fdxvec": HZ, "xcmeas": cross, "scmeas": single}})


def save_sdynpy(path):
    dof = [("node", "u8"), ("direction", "i1")]
    data = np.zeros(
        (3, 1), [("ordinate", complex, 257), ("comment1", "U80"), ("coordinate", dof, 2)]
    )
    data["ordinate"][:, 0] = H
    data["coordinate"][:, 0] = [[(k, -2), (7, 3)] for k in (1, 2, 3)]
    np.savez(path, data=data, function_type=4, abscissa_start=0, abscissa_step=2)


def save_v73(path):
    """A cell array, and the axis's unit as text."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for k, frf in enumerate(H):
            file[f"#refs#/{k}"] = frf[None].view([("real", float), ("imag", float)])
        file["H"] = np.array([[file[f"#refs#/{k}"].ref] for k in range(3)], h5py.ref_dtype)
        file["f"], file["f_unit"] = HZ[None] / 1e3, np.array([[ord(c)] for c in "kHz"], "u2")
        file["H"].attrs["MATLAB_class"] = np.bytes_("cell")
        file["f_unit"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


FORMATS = {
    "a.xlsx": (save_xlsx, "a", ""),
    "a.wav": (save_wav, "2 / 1", ""),
    "a.h5": (save_h5, "a / d", "g/N"),
    "a.tdms": (save_tdms, "a / d", "g/N"),
    "a.vna": (save_vna, "2 / 1", "g/N"),
    "a.npz": (save_sdynpy, "1-Y / 7+Z", ""),
    "a.mat": (save_v73, "1", ""),
}


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_gives_the_known_frfs(tmp_path, name):
    save, label, unit = FORMATS[name]
    save(tmp_path / name)
    dataset = prank.read(tmp_path / name)
    np.testing.assert_allclose(dataset.data[:, 0], H, atol=1e-7)
    np.testing.assert_allclose(dataset.abscissa, HZ)
    assert (dataset.labels[0], dataset.units[0]) == (label, unit)
    assert (dataset.coherence is not None) == (name in ("a.h5", "a.vna"))


@pytest.mark.parametrize("share", [0, 0.002, 0.3, 0.9])
@pytest.mark.parametrize("name", FORMATS)
def test_a_truncated_file_is_refused(tmp_path, name, share):
    FORMATS[name][0](path := tmp_path / name)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(InputError, match=f"{name}.*(truncated|no responses)"):
        prank.read(path)


def test_several_sheets_need_a_choice(tmp_path):
    save_xlsx(path := tmp_path / "a.xlsx", ("Run 1", "Run 2"))
    with pytest.raises(InputError, match=r"Run 1, Run 2.*variable"):
        prank.read(path)
    assert prank.read(path, variable="Run 2").labels == ("a", "b", "c")
    assert prank.read(path, variable="*").labels[3] == "Run 2 a"


def test_our_own_file_saved_again_as_v73(tmp_path):
    prank.write(tmp_path / "a.npz", prank.Dataset(H[:, None], HZ, ("ä", "b", "c")))
    with h5py.File(path := tmp_path / "a.mat", "w", userblock_size=512) as file:
        for name, array in np.load(tmp_path / "a.npz").items():
            is_text = array.dtype.kind == "U"
            array = np.array(list(map(ord, array.item())), "u2") if is_text else array * 1.0
            file[name] = np.atleast_2d(array).T
            file[name].attrs["MATLAB_class"] = np.bytes_("char" if is_text else "double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")
    assert prank.read(path).labels == ("ä / 1", "b / 1", "c / 1")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_oversize_files_are_refused_under_a_cap_on_memory(tmp_path):
    with h5py.File(tmp_path / "huge.h5", "w") as file:
        file.create_dataset("H", (10**6, 10**6), float, chunks=(10, 10))
    with h5py.File(tmp_path / "large.h5", "w") as file:  # within the limit, but not the cap
        file.create_dataset("H", (2 * 10**4, 2 * 10**4), float, chunks=(100, 100))
    save_tdms(tmp_path / "huge.tdms", 2**40)
    save_wav(path := tmp_path / "huge.wav")
    path.write_bytes(path.read_bytes()[:40] + b"\xf0\xff\xff\xff" + path.read_bytes()[44:])
    with zipfile.ZipFile(tmp_path / "huge.xlsx", "w") as archive:
        archive.writestr("xl/sharedStrings.xml", "")
        archive.infolist()[0].file_size = 2**40
    code = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))\n"
        "from prank.cli import main; main(['info', sys.argv[1]])"
    )
    for path in tmp_path.iterdir():
        done = subprocess.run(
            [sys.executable, "-c", code, path], capture_output=True, text=True, timeout=60
        )
        assert done.stderr.startswith(f"Error: {path}: ")
        assert any(word in done.stderr for word in ("limit", "memory", "truncated"))
