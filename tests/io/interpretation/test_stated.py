"""What a file states is applied, or the file is refused. No name overrides it."""

import contextlib
import datetime

import h5py
import numpy as np
import openpyxl
import pytest
import pyuff
import xlsxwriter
from helpers import error, modal_frfs, write_and_read
from hypothesis import event, given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter
from scipy.io import savemat, wavfile
from uff_text import ascii_set

import prank
from prank import Channel, Dataset, InputError, PrankWarning

H, HZ = modal_frfs(2, 1, 60, start=0.1)[:, 0], 10 + 2.5 * np.arange(60)
TIME = np.arange(512) / 1024
IMPULSE, FORCE = np.exp(-60 * TIME) * np.sin(2 * np.pi * 180 * TIME), np.eye(1, 512, 30)[0]
RESPONSE, TRUTH = np.roll(IMPULSE, 30), np.fft.rfft(IMPULSE)
ORDINARY = """radial reinforced realign image timer frequent degraded magnet absorber forced
gradient phased ramp dbase coherent hammered indexed sampler ordered remark immersed angled
gainer"""
KEYWORDS = ["phase", "real", "time", "gain", "force", "rad", "amplitude", "order", "sample"]
NAMES = st.lists(
    st.tuples(
        st.sampled_from(ORDINARY.split() + KEYWORDS), st.sampled_from(["beam", "plate", "tip"])
    ).map(" ".join),
    min_size=2,
    max_size=2,
    unique_by=lambda name: name.split()[0],
)
IN_HERTZ, IN_SECONDS = (
    {"Hz": 1, "kHz": 1e3, "rad/s": 0.5 / np.pi, "rpm": 1 / 60},
    {"s": 1, "ms": 1e-3},
)


def csv_text(titles, columns):
    return "\n".join(
        [",".join(titles), *(",".join(map(str, row)) for row in np.transpose(columns))]
    )


def save_h5(path, arrays, **attributes):
    with h5py.File(path, "w") as file:
        file.update(arrays)
        for name, own in attributes.items():
            file[name].attrs.update(own)
    return path


def save_tdms(path, channels):
    with TdmsWriter(path) as file:
        file.write_segment([ChannelObject("run", *each) for each in channels])
    return path


def parts_of(values, unit, form):
    if not np.iscomplexobj(values):
        return [("", unit, values)]
    return {
        "cartesian": [("Real", unit, values.real), ("Imag", unit, values.imag)],
        "polar": [("Magnitude", unit, np.abs(values)), ("Phase", "deg", np.angle(values, True))],
        "db": [("Level", "dB", 20 * np.log10(np.abs(values))), ("Angle", "rad", np.angle(values))],
    }[form]


@settings(max_examples=400)
@given(NAMES, st.booleans(), st.data())
def test_one_dataset_in_any_format_gives_the_same_values_or_a_refusal(
    tmp_path, names, is_frf, data
):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    values, units = (H, IN_HERTZ) if is_frf else (np.array([H[0].real, H[1].imag]), IN_SECONDS)
    unit, axis_unit = pick("g/N", "mm/lbf") if is_frf else pick("g", "mm/s"), pick(*units)
    start, step = pick(0, 3, 40) * 0.25, 0.25
    expected, scale = (start + step * np.arange(60)) * units[axis_unit], pick(1, 1e-4, 50)
    axis, form = start + step * np.arange(60), pick("cartesian", "polar", "db")
    parts = [
        (n, *part)
        for n, row in zip(names, values, strict=True)
        for part in parts_of(row, unit, form)
    ]
    order = pick("{1} {0}", "{0} {1}")
    titles = [f"{order.format(name, part).strip()} [{own}]" for name, part, own, _ in parts]
    titles, columns = (
        [f"{pick('x', 'Axis')} [{axis_unit}]", *titles],
        [axis, *(p[3] for p in parts)],
    )
    path, options = (
        tmp_path
        / f"a.{(suffix := pick('csv', 'xlsx', 'h5', 'mat', 'npz', 'tdms', 'uff', 'lvm', 'wav'))}",
        {},
    )

    if suffix == "csv":
        path.write_text(csv_text(titles, columns))
    elif suffix == "xlsx":
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for k, (title, column) in enumerate(zip(titles, columns, strict=True)):
                sheet.write_column(0, k, [title, *column])
    elif suffix == "h5":
        rows = [(f"{name} {part}".strip(), own, row) for name, part, own, row in parts]
        stated = {
            name: {"Units": own, "scale_factor": scale, "add_offset": 2} for name, own, _ in rows
        }
        arrays = {name: (row - 2) / scale for name, _, row in rows}
        save_h5(path, arrays | {"x": axis}, x={"unit": axis_unit}, **stated)
    elif suffix in ("mat", "npz"):
        arrays = {
            "y": values,
            "y_unit": unit,
            "channel_names": np.array(names, object if suffix == "mat" else str),
        }
        arrays |= pick({"x": axis}, {"x_start": start, "x_step": step}) | {"x_unit": axis_unit}
        savemat(path, arrays) if suffix == "mat" else np.savez(path, **arrays)
    elif suffix == "tdms":
        stated = {"wf_increment": step, "wf_start_offset": start, "wf_xunit_string": axis_unit}
        save_tdms(
            path,
            [(*each, stated | {"unit_string": unit}) for each in zip(names, values, strict=True)],
        )
        options = {"variable": "*"}
    elif suffix == "uff":
        outputs = tuple(Channel(name, k, 3, unit) for k, name in enumerate(names, 1))
        prank.write(path, Dataset(values[:, None], expected, outputs))
    elif suffix == "lvm" and not is_frf:
        header = (
            f"Channels\t2\nY_Unit_Label\t{unit}\t{unit}\nX_Unit_Label\t{axis_unit}\t{axis_unit}\n"
        )
        table = csv_text(["X_Value", *names], [axis, *values]).replace(",", "\t")
        path.write_text(f"LabVIEW Measurement\n{header}{table}")
        expected = expected - expected[0]
    elif suffix == "wav" and not is_frf:
        wavfile.write(path, 4000, values.T)
        expected = np.arange(60) / 4000
    else:
        return
    is_plain = not any(word in name for name in names for word in (f"{each} " for each in KEYWORDS))
    with contextlib.nullcontext() if is_plain else contextlib.suppress(InputError):
        dataset = prank.read(path, **options)
        found = sorted(dataset.data[:, 0], key=lambda row: error(row, values[0]))
        np.testing.assert_allclose(found, values, rtol=1e-6, atol=1e-9)
        np.testing.assert_allclose(dataset.abscissa, expected, rtol=1e-5, atol=1e-12)
        event("read")


@pytest.mark.parametrize(
    ("titles", "columns"),
    [
        (["omega [1/s]", "Re", "Im"], [2 * np.pi * HZ, H[0].real, H[0].imag]),
        (["omega [Hz]", "real", "complex"], [HZ, H[0].real, H[0].imag]),
        (["f", "Mag radial", "Phase radial [deg]"], [HZ, abs(H[0]), np.angle(H[0], True)]),
        (["f", "Mag", "Phase deg [rad]"], [HZ, abs(H[0]), np.angle(H[0])]),
        (["f", "Phase 2 Re", "Phase 2 Im"], [HZ, H[0].real, H[0].imag]),
        (["f", "Re [m/N]", "Im [mm/N]"], [HZ, H[0].real, 1000 * H[0].imag]),
        (["f", "H"], [HZ + 0j, H[0]]),
    ],
)
def test_headings(tmp_path, titles, columns):
    dataset = write_and_read(tmp_path / "a.csv", csv_text(titles, columns))
    assert error(dataset.data[0, 0], H[0]) + error(dataset.abscissa, HZ) < 1e-9


def test_a_unit_above_the_table_counts(tmp_path):
    text = "Amplitude unit:,m/s2/N\n" + csv_text(["Hz", "Re", "Im"], [HZ, H[0].real, H[0].imag])
    assert write_and_read(tmp_path / "a.csv", text).units == ("(m/s2)/N",)


def test_hits_in_other_units_are_converted_or_refused(tmp_path):
    for name, unit, size in (("a", "N", 1), ("b", "lbf", 4.4482216152605), ("c", "V", 1)):
        titles = ["t [s]", f"Force [{unit}]", "Acc [g]"]
        (tmp_path / f"{name}.csv").write_text(csv_text(titles, [TIME, FORCE / size, RESPONSE]))
    assert error(prank.read(tmp_path / "[ab].csv").data[0, 0], TRUTH) < 1e-9
    with pytest.raises(InputError, match=r"in 'N', but Force in c\.csv in 'V'"):
        prank.read(tmp_path / "*.csv")


@pytest.mark.parametrize("late", [5, -0.3, 100])
def test_a_channel_that_starts_at_another_time(tmp_path, late):
    def stated(delay):
        start = np.datetime64("2020-01-01") + np.timedelta64(round(delay * 1e6 / 1000), "us")
        return {"wf_increment": 1e-3, "wf_start_time": start}

    shifted = np.fft.irfft(np.fft.rfft(RESPONSE) * np.exp(2j * np.pi * late * np.arange(257) / 512))
    path = save_tdms(
        tmp_path / "a.tdms", [("Force", FORCE, stated(0)), ("Acc", shifted, stated(late))]
    )
    if late == 100:
        with pytest.raises(InputError, match="starts 100 samples after the force"):
            prank.read(path)
    else:
        assert error(prank.read(path).data[0, 0, :-1], TRUTH[:-1]) < 2e-3


def test_a_scale_that_nptdms_only_logs_is_refused(tmp_path):
    scale = {
        "NI_Scaling_Status": "unscaled",
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Odd",
    }
    with pytest.raises(InputError, match="Unsupported scale"):
        prank.read(
            save_tdms(tmp_path / "a.tdms", [("Acc", RESPONSE, {"wf_increment": 1.0} | scale)])
        )


def test_numbered_taps_are_hits_even_of_other_lengths(tmp_path):
    channels = [
        (f"{name}_tap_{k}", k * record[:length], {"wf_increment": 1 / 1024})
        for name, record in (("Hammer", FORCE), ("AccA", RESPONSE))
        for k, length in ((1, 512), (2, 400), (3, 512))
    ]
    dataset = prank.read(save_tdms(tmp_path / "a.tdms", channels))
    assert (dataset.labels, dataset.metadata["estimate"][:10]) == (("AccA / Hammer",), "H1 of 3 ha")
    assert error(dataset.data[0, 0], TRUTH) < 1e-6


@pytest.mark.parametrize("hits", [1, 2])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_force_and_a_response_at_one_dof_are_a_driving_point(tmp_path, place, hits):
    channels = [(RESPONSE, (1, 3)), (2 * RESPONSE, (2, 3))]
    channels.insert(place, (FORCE, (1, 3)))
    options = {"kind": 1, "step": TIME[1], "number": "{:20.12E}", "unit": "V"}
    text = "".join(ascii_set(values, dof=dof, **options) for values, dof in channels * hits)
    dataset = write_and_read(tmp_path / "a.uff", text, force=place + 1)
    assert error(dataset.data[:, 0], np.array([TRUTH, 2 * TRUTH])) < 1e-6


@pytest.mark.parametrize(
    "times", [np.array([f"{t:.2e}" for t in TIME], float), np.round(TIME, 3), TIME[:-1]]
)
def test_a_rounded_or_short_time_axis_is_evened(tmp_path, times):
    savemat(tmp_path / "a.mat", {"times": times, "inputvalues": FORCE, "outputvalues": RESPONSE})
    dataset = prank.read(tmp_path / "a.mat")
    assert (dataset.step, error(dataset.data[0, 0], TRUTH)) == pytest.approx((2, 0), abs=1e-3)
    assert any("option" in text for text in dataset.metadata["guesses"])


@pytest.mark.parametrize("missing", [[7], [7, 30], [5, 15, 25, 35, 45], [*range(20, 26)]])
def test_a_missing_line_does_not_pass_for_rounding(tmp_path, missing):
    columns = np.delete([np.arange(60), H[0].real, H[0].imag], missing, axis=1)
    with pytest.raises(InputError, match="uneven"):
        write_and_read(tmp_path / "a.csv", csv_text(["Hz", "Re", "Im"], columns))


def test_what_an_hdf5_file_does_not_hold_is_not_made_up(tmp_path):
    path = save_h5(tmp_path / "a.h5", {"H1": H[0], "H2": h5py.ExternalLink("b.h5", "H"), "f": HZ})
    with h5py.File(path, "a") as file:
        file.create_dataset("G", (60,), complex, chunks=(20,))[:40] = H[1, :40]
        file.create_dataset("video", (10**4, 1024, 1024), "u2", chunks=(1, 1024, 1024))
    assert np.array_equal(prank.read(path, variable="H1").data[0, 0], H[0])
    for variable, cause in (
        ("H*", "H2 lies in another"),
        ("G", "never written"),
        (None, "variable"),
    ):
        with pytest.raises(InputError, match=cause):
            prank.read(path, variable=variable)


def test_a_user_block_alone_is_not_matlab_and_a_rate_has_its_unit(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w", userblock_size=512) as file:
        file.update({"H": modal_frfs(3, 2, 60), "f": HZ})
    assert prank.read(tmp_path / "a.h5").data.shape == (3, 2, 60)
    path = save_h5(tmp_path / "b.h5", {"acc": RESPONSE, "fs": 25.6}, fs={"units": "kS/s"})
    assert prank.read(path).step == pytest.approx(1 / 25600)
    with pytest.raises(InputError, match="unit that is not Hz"):
        prank.read(save_h5(path, {"acc": RESPONSE, "fs": 25.6}, fs={"units": "knots"}))


def test_names_beside_an_array_make_it_a_table(tmp_path):
    table = {"df/block0_values": np.c_[HZ, H[0].real, H[0].imag], "df/axis1": np.arange(60)}
    path = save_h5(
        tmp_path / "a.h5", table | {"df/block0_items": np.array([b"freq", b"real", b"imag"])}
    )
    dataset = prank.read(path)
    assert error(dataset.data[0, 0], H[0]) + error(dataset.abscissa, HZ) < 1e-12


def read_sheet(path, rows, **options):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(path)
    return prank.read(path, **options)


@pytest.mark.parametrize("options", [{}, {"columns": "real-imag"}])
def test_spanning_headings_and_a_note_beside_the_table(tmp_path, options):
    numbers = np.c_[HZ, H.real.T, H.imag.T].tolist()
    numbers[3] += [None, "peak at", 40]
    rows = [["f [Hz]", "Real", None, "Imag", None], [None, "7+Z", "3-X", "7+Z", "3-X"], *numbers]
    dataset = read_sheet(tmp_path / "a.xlsx", rows, **options)
    assert (dataset.labels, error(dataset.data[:, 0], H) < 1e-12) == (("7+Z", "3-X"), True)


def test_formatted_times_and_formulae_that_were_never_calculated(tmp_path):
    rows = [[datetime.time(0, 0, 0, 10_000 * k), value] for k, value in enumerate(H[0].real)]
    assert read_sheet(tmp_path / "a.xlsx", [["Time", "Acc [g]"], *rows]).step == pytest.approx(0.01)
    with pytest.raises(InputError, match=r"column C.*never calculated"):
        read_sheet(tmp_path / "b.xlsx", [["Hz", "Re", "Im"], *([f, 1, "=B2"] for f in HZ)])
    with xlsxwriter.Workbook(tmp_path / "c.xlsx") as book:
        sheet = book.add_worksheet()
        for k, column in enumerate([["Hz", *HZ], ["Re", *HZ**-1], ["Im", *["=2*B2"] * 60]]):
            sheet.write_column(0, k, column)
    with pytest.raises(InputError, match="never calculated"):
        prank.read(tmp_path / "c.xlsx")


def test_the_multiple_coherence_is_written_once_for_each_response(tmp_path):
    forces = np.random.default_rng(0).normal(size=(3, 2048))
    np.savez(
        tmp_path / "a.npz", u=forces[:2], y=[forces.sum(axis=0), forces[0] - forces[2]], fs=100
    )
    dataset = prank.read(tmp_path / "a.npz", segment=64)
    prank.write(tmp_path / "a.uff", dataset)
    kinds = [each["func_type"] for each in pyuff.UFF(str(tmp_path / "a.uff")).read_sets()]
    assert (kinds.count(26), kinds.count(6)) == (2, 0)
    assert np.allclose(prank.read(tmp_path / "a.uff").coherence, dataset.coherence)


def test_arrays_as_other_programs_leave_them():
    frfs = np.moveaxis(modal_frfs(), 2, 0).copy()
    frfs[0] = np.nan
    with pytest.warns(PrankWarning, match="0 Hz line is NaN"):
        result = prank.denoise(frfs, axis=0)
    assert (np.isnan(frfs[0]).all(), result.data[0].any()) == (True, False)
    assert "Line number" in prank.view(frfs, result).html
    with pytest.raises(InputError, match="A Dataset has its lines last"):
        prank.denoise(Dataset(H[:, None], HZ), axis=0)
