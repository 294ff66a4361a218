"""An axis is never a response, and its unit is never a silent guess."""

import numpy as np
import openpyxl
import pytest
from helpers import error, modal_frfs, write_and_read
from scipy import signal
from scipy.io import savemat

import prank
from prank import InputError, PrankWarning

A, B = modal_frfs(2, 1, 120)[:, 0] * np.exp(0.3j)
HZ = np.arange(120) * 25.0
MODE = signal.iirpeak(12, 5, 100)


def table(heading, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([heading, *rows, ""])


TYPED = [f"{each / 1000:g} kHz" if each >= 1000 else f"{each:g} Hz" for each in HZ]


@pytest.mark.parametrize("separator", [",", "\t", ";", " "])
@pytest.mark.parametrize("cells", [TYPED, [each.replace(" ", "") for each in TYPED]])
def test_a_unit_in_a_cell_counts(tmp_path, cells, separator):
    heading = separator.join(["f", "Re", "Im"])
    found = write_and_read(
        tmp_path / "a.txt", table(heading, cells, A.real, A.imag, separator=separator)
    )
    np.testing.assert_allclose(found.abscissa, HZ)
    np.testing.assert_allclose(found.data[0, 0], A)


def test_a_unit_in_the_cells_of_a_sheet_beats_the_heading(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Frequency [rpm]", "Re A", "Im A"], *zip(TYPED, A.real, A.imag, strict=True)):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    found = prank.read(tmp_path / "a.xlsx")
    assert found.labels == ("A",)
    np.testing.assert_allclose(found.abscissa, HZ)


@pytest.mark.parametrize(
    ("column", "cell"), [(0, "1 kHz"), (0, "9"), (0, ""), (1, "#DIV/0!"), (2, ""), (2, "NaN")]
)
def test_a_bad_cell_is_refused_with_its_line(tmp_path, column, cell):
    columns = [list(each) for each in (HZ, A.real, A.imag)]
    columns[column][40] = cell
    with pytest.raises(InputError, match="Line 44: "):
        write_and_read(tmp_path / "a.csv", table("Title\n\nHz,Re,Im", *columns), band=(100, 2000))


@pytest.mark.parametrize(
    "columns", [(A.real, [""] * 120, A.imag), (A.real, A.imag, *[[""] * 120] * 2)]
)
def test_a_named_column_without_values_is_named(tmp_path, columns):
    heading = "Hz,Re,Spare,Im" if len(columns) == 3 else "Hz,Re,Im,Spare,Other"
    with pytest.warns(PrankWarning, match="'Spare' holds no numbers"):
        found = write_and_read(tmp_path / "a.csv", table(heading, HZ, *columns))
    np.testing.assert_allclose(found.data[0, 0], A)


@pytest.mark.parametrize("records", [False, True])
@pytest.mark.parametrize("options", [{}, {"phase": "deg"}, {"variable": "*Zplus*"}])
def test_an_axis_for_each_channel(tmp_path, records, options):
    channels = {"X_MT_FFT_Hammer_Ampl": abs(A)}
    for dof, frf in (("5Zplus", A), ("6Xminus", B)):
        channels[f"X_MT_FRF_H1_{dof}_3Zplus_Ampl"] = abs(frf)
        channels[f"X_MT_FRF_H1_{dof}_3Zplus_Phase"] = np.angle(frf, deg=True)
        channels[f"X_MT_Coherence_{dof}_3Zplus"] = np.full(120, 0.9)
    channels |= {f"time_AO_1_{part}": np.ones(500) for part in ("Ampl", "Phase") if records}
    arrays = {f"Data1_{name.partition('_')[2]}": values for name, values in channels.items()}
    axes = {f"Data1_{k}": HZ if k[0] == "X" else np.arange(500) / 100 for k in channels}
    savemat(tmp_path / "a.mat", arrays | axes)
    found = prank.read(tmp_path / "a.mat", **options)
    assert found.labels == ("5+Z / 3+Z", "6-X / 3+Z")
    np.testing.assert_allclose(found.data[:, 0], [A, B])
    np.testing.assert_allclose(found.abscissa, HZ)
    np.testing.assert_allclose(found.coherence, 0.9)


def test_an_axis_that_is_named_like_a_part_is_no_part(tmp_path):
    parts = {"mag": abs(A), "phase_rad": np.angle(A), "x_of_mag": HZ, "x_of_phase": HZ}
    np.savez(tmp_path / "a.npz", **parts)
    np.testing.assert_allclose(prank.read(tmp_path / "a.npz").data, [[A]])


@pytest.mark.parametrize(
    "names", [("h.mat", "f.mat"), ("f.mat", "h.npy"), ("h.csv", "f.txt"), ("h.npy", "f.txt")]
)
def test_an_axis_in_a_second_file(tmp_path, monkeypatch, names):
    monkeypatch.chdir(tmp_path)
    savemat("h.mat", {"FRF": A})
    savemat("f.mat", {"freq_kHz": HZ / 1000})
    np.save("h.npy", A)
    (tmp_path / "h.csv").write_text(table("Re,Im", A.real, A.imag))
    (tmp_path / "f.txt").write_text(table("f [kHz]", HZ / 1000))
    found = prank.read(names)
    np.testing.assert_allclose(found.data, [[A]])
    np.testing.assert_allclose(found.abscissa, HZ)
    np.save("short.npy", A[:-1])
    with pytest.raises(InputError, match=r"not as many lines as that in f\.mat"):
        prank.read(["short.npy", "f.mat"])
    with pytest.raises(InputError, match="only an axis"):
        prank.read("f.txt")


def test_loggers_with_a_clock_in_microseconds(tmp_path):
    ground = np.random.default_rng(0).normal(size=8000)
    clock, roof = 1_700_000_000 + 10_000 * np.arange(8000), signal.lfilter(*MODE, ground)
    for name, values, span in (("ground", ground, slice(0, 7990)), ("roof", roof, slice(7, 8000))):
        columns = (each[span] for each in (np.arange(8000) + 27626, clock, values, clock // 1000))
        (tmp_path / f"{name}.csv").write_text(table("Packet,SampleTime,Acc_X,utc", *columns))
    with pytest.raises(InputError, match=r"'SampleTime' has no unit.*option rate"):
        prank.read(tmp_path / "*.csv", force="ground:Acc_X")
    for force in ("ground:Acc_X", "ground.csv:acc*"):
        found = prank.read(tmp_path / "*.csv", force=force, rate=100)
        assert found.labels == ("roof:Acc_X / ground:Acc_X",)
        assert error(found.data[0, 0], signal.freqz(*MODE, found.abscissa, fs=100)[1]) < 0.03
