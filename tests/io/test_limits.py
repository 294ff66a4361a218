"""Input past a limit is refused, and ordinary input is read, under a cap on memory and time."""

import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

pytest.importorskip("resource")
# The cap on time counts this process alone, so a busy machine cannot trip it.
CAPPED = """
import resource, sys
import prank.io, openpyxl, scipy.signal
held = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (held + int(sys.argv[2]) * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
try:
    print(prank.read(sys.argv[1]).data.shape)
except prank.InputError as error:
    print(error)
"""
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def read_capped(path, megabytes=300):
    command = [sys.executable, "-c", CAPPED, path, str(megabytes)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def sparse(path, size, start=b""):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)


def workbook(path, more_rows):
    """Save a table of 60 lines, and then further rows as they come."""
    book = openpyxl.Workbook()
    for row in (["Hz", "Re", "Im"], *([k, k % 3 - 0.5, 1.5] for k in range(60))):
        book.active.append(row)
    book.save(plain := path.with_name("plain.xlsx"))
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(path, "w", 8, compresslevel=1) as new:
        for name in old.namelist():
            before, end, after = old.read(name).partition(b"</sheetData>")
            with new.open(name, "w") as file:
                file.writelines([before, *(more_rows if end else []), end, after])


def far_cells(count, cell):
    return [f'<row r="{k}"><c r="XFD{k}"{cell}</row>'.encode() for k in range(62, 62 + count)]


OVERSIZE = {
    "large.npz": (lambda path: sparse(path, 2**33 + 1), "limit of 8 GiB"),
    "large.csv": (lambda path: sparse(path, 2**31 + 1), "bytes of text, beyond the limit"),
    "large.lvm": (lambda path: sparse(path, 2**31 + 1), "bytes of text, beyond the limit"),
    "long.csv": (lambda path: path.write_bytes(b"\n" * 50_000_001), "lines, beyond the limit"),
    "wide.csv": (lambda path: path.write_bytes(b"1," * 2**24), "in one line, beyond the limit"),
    "prose.txt": (lambda path: path.write_bytes(b"a b c\n" * 10**6), "no table of numbers"),
    "packed.xlsx": (
        lambda path: workbook(path, [b" " * 2**20] * 500),
        "unpacked, beyond the limit",
    ),
    "far.xlsx": (lambda path: workbook(path, far_cells(20_000, "><v>1</v></c>")), "cells or more"),
}


@pytest.mark.parametrize("name", OVERSIZE)
def test_oversize_input_is_refused(tmp_path, name):
    make, cause = OVERSIZE[name]
    make(tmp_path / name)
    said = read_capped(tmp_path / name)
    assert name in said
    assert cause in said


def test_empty_cells_with_a_format_do_not_count(tmp_path):
    workbook(tmp_path / "a.xlsx", far_cells(20_000, ' s="0"/>'))
    assert read_capped(tmp_path / "a.xlsx") == "(1, 1, 60)\n"


@pytest.mark.parametrize("heading", ["Time [s]", "LabVIEW Measurement\nChannels\t3\nX_Value"])
def test_a_table_takes_a_few_times_its_size(tmp_path, heading):
    numbers = np.c_[np.arange(400_000) / 1000, np.random.default_rng(0).normal(size=(400_000, 3))]
    np.savetxt(
        path := tmp_path / "a.txt", numbers, "%.6f", "\t", "\n", heading + "\ta\tb\tc", "", ""
    )
    assert read_capped(path, 8 * path.stat().st_size // 2**20) == "(3, 1, 400000)\n"
