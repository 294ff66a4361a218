"""How the time to read a file grows with its data, in each format."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import xlsxwriter
from measuring import OUTPUT, Case, hardware, measure
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat, wavfile
from simulated import beam_frfs

import prank
from workflow.scripts.common.tables import write_table

RESPONSES, LINES, ROUNDS = 20, 2001, 5
RATE = 2.0 * (LINES - 1)


def records(frfs: np.ndarray) -> np.ndarray:
    """A random force, then the responses."""
    force = np.random.default_rng(0).normal(size=2 * frfs.shape[1] - 2)
    return np.vstack([force, np.fft.irfft(frfs / np.abs(frfs).max() * np.fft.rfft(force))])


def ours(path: Path, frfs: np.ndarray) -> None:
    prank.write(path, prank.Dataset(frfs[:, None], np.arange(frfs.shape[1])))


def variables(path: Path, frfs: np.ndarray) -> None:
    savemat(path, {**{f"H_{k}": h for k, h in enumerate(frfs)}, "f": np.arange(frfs.shape[1])})


def siglab(path: Path, frfs: np.ndarray) -> None:
    cross = np.array([(each,) for each in frfs], [("xfer", object)])
    savemat(str(path), {"SLm": {"fdxvec": np.arange(frfs.shape[1]), "xcmeas": cross}}, False)


def sdynpy(path: Path, frfs: np.ndarray) -> None:
    dofs = ("coordinate", [("node", "u8"), ("direction", "i1")], 2)
    rows = [(frf, [(k, 3), (1, 3)]) for k, frf in enumerate(frfs, 1)]
    data = np.array(rows, [("ordinate", complex, frfs.shape[1]), dofs])
    np.savez(path, data=data, function_type=4, abscissa_start=0, abscissa_step=1)


def excel(path: Path, frfs: np.ndarray) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(
            0, 0, ["Hz", *(f"{p} {k + 1}" for k in range(len(frfs)) for p in ("Re", "Im"))]
        )
        for line, row in enumerate(frfs.T.copy().view(float)):
            sheet.write_row(line + 1, 0, [line, *row])


def hdf5(path: Path, frfs: np.ndarray) -> None:
    with h5py.File(path, "w") as file:
        file.update({"H": frfs, "frequency": np.arange(frfs.shape[1])})


def lvm(path: Path, frfs: np.ndarray) -> None:
    names = "".join(f"\tc{k}" for k in range(len(frfs) + 1))
    header = f"LabVIEW Measurement\nChannels\t{len(frfs) + 1}\nX_Value{names}"
    values = records(frfs).T
    np.savetxt(
        path, np.c_[np.arange(len(values)) / RATE, values], "%.8f", "\t", header=header, comments=""
    )


def tdms(path: Path, frfs: np.ndarray) -> None:
    with TdmsWriter(path) as file:
        timing = {"wf_increment": 1 / RATE}
        file.write_segment(
            [ChannelObject("run", f"c{k}", r, timing) for k, r in enumerate(records(frfs))]
        )


def wav(path: Path, frfs: np.ndarray) -> None:
    wavfile.write(path, int(RATE), records(frfs).T.astype("f4"))


FORMATS = {
    "UFF": (ours, "uff", {}),
    "CSV": (ours, "csv", {}),
    "NPZ": (ours, "npz", {}),
    "MAT, an array each": (variables, "mat", {"variable": "H_*"}),
    "SigLab": (siglab, "vna", {}),
    "SDynPy": (sdynpy, "npz", {}),
    "Excel": (excel, "xlsx", {}),
    "HDF5": (hdf5, "h5", {}),
    **{f"{w.__name__.upper()}, to FRFs": (w, w.__name__, {"force": 1}) for w in (lvm, tdms, wav)},
}


def reading(path: Path, options: dict) -> Callable[[], object]:
    prank.read(path, **options)  # loads the libraries
    return lambda: prank.read(path, **options)


def main(folder: Path) -> None:
    sizes, rows = [(RESPONSES, LINES), (10 * RESPONSES, LINES), (RESPONSES, 10 * LINES)], []
    for name, (write, suffix, options) in FORMATS.items():
        paths = [folder / f"{k}.{suffix}" for k in range(len(sizes))]
        for path, size in zip(paths, sizes, strict=True):
            write(path, beam_frfs(*size)[:, 0])
        base, wider, longer = cases = [Case(reading, (path, options)) for path in paths]
        base.repeats = 3
        measure(cases, ROUNDS)
        rows.append(
            {
                "format": name,
                "seconds": f"{base.median:.2g}",
                "ten_times_the_responses": f"{wider.median / base.median:.1f}",
                "ten_times_the_lines": f"{longer.median / base.median:.1f}",
            }
        )
    write_table(OUTPUT / "reading.csv", rows)
    print((OUTPUT / "reading.csv").read_text("utf-8"), hardware(), sep="")


if __name__ == "__main__":
    OUTPUT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
