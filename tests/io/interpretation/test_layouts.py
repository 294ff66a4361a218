"""The layouts that analysers and people give their tables and arrays."""

import contextlib
import re

import h5py
import numpy as np
import pytest
import xlsxwriter
from helpers import modal_frfs, write_and_read
from hypothesis import event, given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.io import savemat

import prank
from prank import InputError

H = modal_frfs(3, 1, 65)[:, 0]
H[:, -1] = H[:, -1].real  # as at the Nyquist frequency
HZ = np.arange(65) * 4.0
WHOLE = np.fft.fft(np.fft.irfft(H))
PARTS = [part for frf in H for part in (frf.real, frf.imag)]
POLAR = [part for frf in H for part in (np.angle(frf, deg=True) % 360, np.abs(frf))]
SHARES = np.linspace(0.5, 1, 3 * 65).reshape(3, 65)


def rows(*columns, separator=","):
    return "".join(separator.join(f"{c:.10g}" for c in row) + "\n" for row in np.transpose(columns))


def is_h(dataset, count=3, first=0):
    np.testing.assert_allclose(dataset.data[:, 0], H[:count, first:], rtol=1e-7, atol=1e-12)
    np.testing.assert_allclose(dataset.abscissa, HZ[first:], rtol=1e-8, atol=1e-9)
    return True


NAMED = "".join(f",Re {name},Im {name}" for name in "ABC")
PULSE = "Data Type:\tComplex\t \t \nX-Axis unit:\tkHz\t \t \nZ-axis:\t \t0.0e+000\t \n"
COUNTED = PULSE + rows(np.arange(1, 66), HZ / 1e3, *PARTS[:2], separator="\t")
ONE = rows(HZ, *PARTS[:2], separator="\t")
TABLES = [
    (COUNTED, 1, None, ""),
    (COUNTED + "TagsBegin:\t \t \t \nOverload:\t0.0\t \t \n", 1, None, ""),
    (ONE.replace("\n", "\tFreq\tHz\tReal\tm/N\tImag\tm/N\n", 1), 1, None, "m/N"),
    (f",f{NAMED}\n" + rows(np.arange(65), HZ, *PARTS), 3, "ABC", ""),
    (f"f{NAMED}\n" + rows(HZ, *PARTS) + "Exported by hand\nMax,1.5,2.5\n", 3, "ABC", ""),
    (f"f{NAMED}\n" + rows(HZ[::-1], *(each[::-1] for each in PARTS)), 3, "ABC", ""),
    (f"{NAMED[1:]},x\n" + rows(*PARTS, HZ), 3, "ABC", ""),
    (f"df = 4 Hz\n{NAMED[1:]}\n" + rows(*PARTS), 3, "ABC", ""),
    (
        "".join(
            f"f,Re {n},Im {n}\n" + rows(HZ, h.real, h.imag) for n, h in zip("ABC", H, strict=True)
        ),
        3,
        "ABC",
        "",
    ),
    ("f,Re,Im\n" + rows(np.arange(128) * 4, WHOLE[0].real, WHOLE[0].imag), 1, None, ""),
    (
        "Frequency"
        + "".join(f'"PHA | {a} Trans"MAG | {a} Trans' for a in "XYZ")
        + "\n"
        + rows(HZ, *POLAR, separator="  "),
        3,
        "XYZ",
        "",
    ),
    (
        "AxisUnit,Hz\n\n'"
        + "".join(f",{n} (Real),{n} (Imag.)" for n in "ABC")
        + "\n'"
        + ",(m/s^2)/N" * 6
        + "\n"
        + rows(HZ, *PARTS),
        3,
        "ABC",
        "(m/s^2)/N",
    ),
    (
        "f [Hz]"
        + re.sub("[ABC]", r"\g<0> [g/N]", NAMED)
        + "\nHz"
        + ",-" * 6
        + "\n"
        + rows(HZ, *PARTS),
        3,
        "ABC",
        "g/N",
    ),
    (
        '"f\n[Hz]"' + re.sub(r",(\w+ \w)", r',"\1\r\n[g/N]"', NAMED) + "\n" + rows(HZ, *PARTS),
        3,
        "ABC",
        "g/N",
    ),
]


@pytest.mark.parametrize(("text", "count", "names", "unit"), TABLES, ids=range(len(TABLES)))
def test_tables(tmp_path, text, count, names, unit):
    dataset = write_and_read(tmp_path / "a.txt", text)
    assert is_h(dataset, count)
    assert (dataset.labels, dataset.units[0]) == (tuple(names or [""]), unit)


def test_coherence_columns_go_by_their_names(tmp_path):
    text = f"f{NAMED},Coh C,Coh B,Coh A\n" + rows(HZ, *PARTS, *SHARES[::-1])
    assert np.allclose(write_and_read(tmp_path / "a.csv", text).coherence[:, 0], SHARES)


FORCE = np.eye(128)[4] * 10
RECORDS = np.fft.irfft(H * np.fft.rfft(FORCE))
TIME = np.arange(128) / 512
RECORD_TABLES = [
    (rows(FORCE, *RECORDS), {"columns": "time", "rate": 512, "force": 1}),
    ("F [N],a [g],b [g],c [g]\n" + rows(FORCE, *RECORDS), {"rate": 512}),
    ("Sample rate: 0.512 kHz\nSample,Force,a,b,c\n" + rows(np.arange(128), FORCE, *RECORDS), {}),
    ("Channel,a,b,c,d\nGain,1.5,2.5,1,10.5\nUnit,g,g,g,N\n" + rows(TIME, *RECORDS, FORCE), {}),
    ("0,1,2,3,4\nt [ms],Force,a,b,c\n" + rows(1e3 * TIME, FORCE, *RECORDS), {}),
    ("t,Force,a,b,c\n" + 2 * rows(TIME, FORCE, *RECORDS), {}),
]


@pytest.mark.parametrize(("text", "options"), RECORD_TABLES, ids=range(len(RECORD_TABLES)))
def test_tables_of_records(tmp_path, text, options):
    assert is_h(write_and_read(tmp_path / "a.csv", text, **options))


def cells(values):
    array = np.empty(len(values), object)
    array[:] = list(values)
    return array


PER_CHANNEL = {
    f"{kind}_{k + 9}": H[k] * size for kind, size in (("H", 1), ("G", 5)) for k in range(3)
}
TESTLAB = {"x_values": {"start_value": 20.0, "increment": 4.0}, "y_values": {"values": H[:, 5:].T}}
STRUCTS = np.array(
    [(h, HZ, n) for h, n in zip(H, "abc", strict=True)], [(n, object) for n in ("H", "f", "name")]
)
ARRAYS = [
    ({**PER_CHANNEL, "freq": HZ}, {"variable": "H_*"}),
    ({**PER_CHANNEL, "freq": HZ}, {"variable": ["H_9", "H_10", "H_11"]}),
    ({f"H{k}": np.c_[HZ, h] for k, h in enumerate(H)}, {"variable": "H*"}),
    ({"H": cells(H), "f": HZ}, {}),
    ({"points": STRUCTS}, {}),
    ({"H": H, "f_kHz": HZ / 1e3}, {}),
    ({"H": H, "freq_rad": HZ * 2 * np.pi}, {}),
    ({"H": H, "Frequency": HZ * 2 * np.pi, "FrequencyUnit": "rad/TimeUnit"}, {}),
    ({"H": H, "f": HZ, "K": sparse.eye(10**5, format="csc"), "channels": [1, 2, 3]}, {}),
    ({"H": H, "df": 4}, {}),
    ({"Z": WHOLE, "f": np.fft.fftfreq(128, 1 / 512), "fs": 512}, {}),
    ({"Z": np.fft.fftshift(WHOLE, 1), "f": np.arange(-64, 64) * 4}, {}),
    ({"Z": WHOLE, "f": np.arange(128) * 4}, {}),
    ({"Z": WHOLE}, {"rate": 512}),
    ({"H_mag": np.abs(H), "H_phase_deg": np.angle(H, deg=True), "f": HZ}, {}),
    ({"magnitude_dB": 20 * np.log10(np.abs(H)), "phase": np.angle(H), "f": HZ}, {"phase": "rad"}),
    ({"re": H.real.T, "im": H.imag.T, "f": HZ}, {}),
    ({"table": np.transpose([HZ, *PARTS])}, {"columns": "real-imag"}),
    ({"run": {"force": FORCE, "acc": RECORDS, "dt": 1 / 512}}, {}),
]


@pytest.mark.parametrize(("arrays", "options"), ARRAYS, ids=range(len(ARRAYS)))
def test_arrays(tmp_path, arrays, options):
    savemat(tmp_path / "a.mat", arrays)
    assert is_h(prank.read(tmp_path / "a.mat", **options))


def test_what_stands_beside_the_arrays(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"FRF": TESTLAB})
    assert is_h(prank.read(path), first=5)
    assert is_h(prank.read(path, step=4), first=5)
    savemat(path, {"points": STRUCTS})
    assert prank.read(path).labels == ("a", "b", "c")
    savemat(path, {"H": H[None], "f": HZ, "coherence": SHARES[None]})
    assert np.array_equal(prank.read(path).coherence, SHARES[None])
    savemat(path, {**PER_CHANNEL, "f": HZ, **{f"C_{k + 9}": SHARES[k] for k in range(3)}})
    assert np.array_equal(prank.read(path, variable="H*").coherence[:, 0], SHARES)
    savemat(path, {"H": np.where(HZ == 8, np.nan, H), "f": HZ})
    assert is_h(prank.read(path, band=(20, 999)), first=5)


def test_the_analysers_file_of_the_aircraft(public_data):
    dataset = prank.read(public_data / "aircraft/DPsv00001.mat", variable="H1_*")
    assert (dataset.data.shape, dataset.abscissa[-1]) == ((3, 1, 1601), 200)
    assert dataset.coherence.max() <= 1


# What a user who knows the truth would answer to each option that a message names.
ADVICE = [
    ("a.txt", rows(HZ, *POLAR), {"columns": "magnitude-phase"}, {"columns": "phase-magnitude"}),
    ("a.txt", rows(*PARTS), {}, {"columns": "real-imag", "step": 4, "rate": 512}),
    ("a.txt", rows(FORCE, *RECORDS), {}, {"columns": "time", "rate": 512, "step": 1 / 512}),
    ("a.txt", "n,Force,a,b,c\n" + rows(np.arange(128), FORCE, *RECORDS), {}, {"rate": 512}),
    ("a.mat", {**PER_CHANNEL, "n": 3}, {}, {"variable": "H_*", "step": 4, "rate": 512}),
    ("a.mat", {"Z": WHOLE, "n": 3}, {}, {"step": 4, "rate": 512}),
    ("a.mat", {"H": H, "x": HZ / 7, "x_unit": "furlongs"}, {}, {"step": 4, "rate": 512}),
    ("a.mat", {"H": H, "a": HZ, "b": HZ + 1}, {}, {"step": 4, "rate": 512}),
]


@pytest.mark.parametrize(("name", "content", "options", "answers"), ADVICE, ids=range(len(ADVICE)))
def test_following_a_message_gives_the_right_result(tmp_path, name, content, options, answers):
    path = tmp_path / name
    savemat(path, content) if isinstance(content, dict) else path.write_text(content)
    with pytest.raises(InputError):
        prank.read(path, **options)

    def follow(given):
        try:
            return is_h(prank.read(path, **given))
        except InputError as error:
            named = [
                k
                for k in answers
                if given.get(k) != answers[k] and re.search(rf"(option|[Ss]et) {k}\b", str(error))
            ]
        assert named, "the message leads nowhere"
        return all(follow(given | {key: answers[key]}) for key in named)

    assert follow(options)


@st.composite
def frfs(draw):
    lines, start = draw(st.integers(40, 90)), draw(st.sampled_from([0, 0, 1, 7]))
    values = modal_frfs(draw(st.integers(1, 3)), 1, lines, seed=draw(st.integers(0, 99)), start=0.1)
    step = draw(st.sampled_from([0.125, 1, 2.5]))
    return values[:, 0] * draw(st.sampled_from([1e-9, 1, 1e3])), (start + np.arange(lines)) * step


FORMS = {
    ("Re", "Im"): lambda h: (h.real, h.imag),
    ("Imag", "Real"): lambda h: (h.imag, h.real),
    ("Magnitude", "Phase [deg]"): lambda h: (np.abs(h), np.angle(h, deg=True)),
    ("Phase [rad]", "Abs"): lambda h: (np.angle(h), np.abs(h)),
    ("dB", "Phase [deg]"): lambda h: (20 * np.log10(np.abs(h)), np.angle(h, deg=True)),
}
AXES = {"Hz": 1, "kHz": 1e-3, "rad/s": 2 * np.pi, "rpm": 60}


def same_or_refused(path, values, hertz):
    with contextlib.suppress(InputError):
        dataset = prank.read(path)
        np.testing.assert_allclose(dataset.data[:, 0], values, rtol=1e-6)
        np.testing.assert_allclose(dataset.abscissa, hertz, rtol=1e-6, atol=1e-9)
        event("read")


@settings(max_examples=200)
@given(frfs(), st.data())
def test_any_table_gives_the_same_values_or_a_refusal(tmp_path, given, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    (values, hertz), form, unit = given, pick(*FORMS), pick(*AXES)
    titles = [pick(f"Frequency [{unit}]", f"f ({unit})", f"freq_{unit}")]
    titles += [f"P{k} {part}" for k in range(len(values)) for part in form]
    columns = [hertz * AXES[unit], *(part for h in values for part in FORMS[form](h))]
    if pick(False, True):
        titles, columns = [pick("", "No"), *titles], [np.arange(len(hertz)) + pick(0, 1), *columns]
    if pick(False, True):
        titles, columns = [*titles, "Coherence"], [*columns, 0.9 + 0 * hertz]
    above, below = pick([], [["Run 7"], []], [["Date:", "2024"]]), pick([], [[], ["End of data"]])
    case = pick(str, str.upper, str.lower)
    table = [*above, list(map(case, titles)), *np.transpose(columns).tolist(), *below]
    if separator := pick(",", ";", "\t", None):
        lines = (separator.join(map(str, row)) for row in table)
        text = (
            pick("\n", "\r\n", "\n\n")
            .join(lines)
            .replace(".", pick(".", ",") if separator != "," else ".")
        )
        (path := tmp_path / "a.txt").write_bytes(text.encode(pick("utf-8", "utf-8-sig", "utf-16")))
    else:
        with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
            sheet, corner = book.add_worksheet(), pick(0, 2)
            for k, row in enumerate(table):
                sheet.write_row(k + corner, corner, row)
    prank.read(path)  # all of these are named well enough
    same_or_refused(path, values, hertz)


@settings(max_examples=150)
@given(frfs(), st.data())
def test_any_arrays_give_the_same_values_or_a_refusal(tmp_path, given, data):
    def pick(*choices):
        return data.draw(st.sampled_from(choices))

    (values, hertz), unit = given, pick(*AXES)
    stored = pick(values, values.T, values[:, None])
    arrays = pick(
        {"H": stored},
        {"real": stored.real, "imag": stored.imag},
        {"mag": np.abs(stored), "phase_rad": np.angle(stored)},
        {"H": stored, "other": 2 * stored},
    )
    axis = hertz * AXES[unit]
    arrays = arrays | pick(
        {f"f_{unit.partition('/')[0]}": axis},
        {"frequency": axis, "frequency_unit": unit},
        {"start_value": axis[0], "increment": axis[1] - axis[0], "x_unit": unit},
        {"f": hertz, "omega": 2 * np.pi * hertz, "t": np.arange(len(hertz)) / 99},
        {"fs": 1000},
    )
    path = tmp_path / f"a.{pick('mat', 'npz', 'h5')}"
    if path.suffix == ".h5":
        with h5py.File(path, "w") as file:
            file.create_group("run").update(arrays)
    else:
        savemat(path, {"run": arrays}) if path.suffix == ".mat" else np.savez(path, **arrays)
    if not {"fs", "other"} & set(arrays):
        prank.read(path)
    same_or_refused(path, values, hertz)
