"""Text tables as people and programs write them."""

import contextlib
from functools import partial

import numpy as np
import pytest
from helpers import modal_frfs, write_and_read
from hypothesis import given, settings
from hypothesis import strategies as st

import prank
from prank import InputError

A, B = modal_frfs(2, 1, 120)[:, 0] * np.exp(0.3j)
HZ = np.arange(120) * 2.5
PARTS = [HZ, A.real, A.imag, B.real, B.imag]


def table(heading, columns=PARTS, separator=","):
    rows = (separator.join(f"{cell:.10g}" for cell in row) for row in zip(*columns, strict=True))
    return "\n".join([*filter(None, [heading]), *rows, ""])


def polar(size=np.abs, degrees=True):
    return [HZ, *(part for frf in (A, B) for part in (size(frf), np.angle(frf, degrees)))]


def decibel(frf):
    return 20 * np.log10(np.abs(frf))


PLAIN = table("Frequency [Hz],Re A,Im A,Re B,Im B")


@pytest.fixture
def read(tmp_path):
    return partial(write_and_read, tmp_path / "test.csv")


NAMED = [
    PLAIN,
    PLAIN.replace(",", ";").replace(".", ","),
    PLAIN.replace(",", "\t").replace("\n", "\r\n"),
    PLAIN.replace("\n", ",\r\r\n"),
    PLAIN.replace("\n", "\n,,,,\n\n"),
    "\n".join(
        '"' + line.replace(",", '","').replace(".", ",") + '"' for line in PLAIN.splitlines()
    ),
    PLAIN.encode("utf-16"),
    PLAIN.encode("utf-16-be"),
    ("Prüfstand 2,,,,\n2024 run 7\nDate,2024-03-01\nLines,120\n" + PLAIN).encode("cp1252"),
    table("f,A_real,B_real,B_imag,A_imag", [HZ, A.real, B.real, B.imag, A.imag]),
    table("Re A,Im A,Re B,Im B,Frequency", [*PARTS[1:], HZ]),
    PLAIN.replace("\n", ",checked\n"),
    table("Frequency,A Real,A Imag,B Real,B Imag\nHz,g/N,g/N,g/N,g/N"),
    table(",A,,B,\nHz,Re,Im,Re,Im"),
    table("# freq (kHz)  real(A)  imag(A)  real(B)  imag(B)", [HZ / 1e3, *PARTS[1:]], "  "),
    table("omega [rad/s],Re A,Im A,Re B,Im B", [2 * np.pi * HZ, *PARTS[1:]]),
    table("f,Re A,Im A,f [Hz],Re B,Im B,Coherence", [*PARTS[:3], HZ, *PARTS[3:], 1 + 0 * HZ]),
    table("f,A mag [g/N],A phase [°],B mag [g/N],B phase [°]", polar()),
    table("f,A mag,A phase (rad),B mag,B phase (rad)", polar(degrees=False)),
    table("f,A mag,A phase,B mag,B phase", polar()),
    table("Freq,A,A,B,B\nHz,dB,deg,dB,deg", polar(decibel)),
    table(
        "f,A [dB re 1e-6 m/N],A phase [deg],B [dB re 1e-6 m/N],B phase [deg]",
        polar(lambda h: decibel(h) + 120),
    ),
]


@pytest.mark.parametrize("content", NAMED, ids=range(len(NAMED)))
def test_dialects_give_the_same_data(read, content):
    dataset = read(content)
    np.testing.assert_allclose(dataset.data[:, 0], [A, B], rtol=1e-7)
    np.testing.assert_allclose(dataset.abscissa, HZ, rtol=1e-8)
    assert dataset.labels == ("A", "B")


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (table(""), {}),
        (table("Export of run 7", separator=" "), {}),
        (table("", polar()), {}),
        (table("", polar(decibel)), {"columns": "db-phase"}),
        (PLAIN.upper(), {}),
    ],
    ids=range(5),
)
def test_tables_without_our_names(read, content, options):
    np.testing.assert_allclose(read(content, **options).data[:, 0], [A, B], rtol=1e-7)


@pytest.mark.parametrize("first", ["0,NaN,NaN,inf,-inf", "0,,,,", "0,#DIV/0!,#DIV/0!,#N/A,#N/A"])
def test_a_bad_0_hz_line_is_read_as_empty(read, first):
    heading, _, *rest = PLAIN.splitlines()
    dataset = read("\n".join([heading, first, *rest]))
    np.testing.assert_allclose(dataset.data[:, 0], np.array([A, B]) * (HZ > 0), rtol=1e-7)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("f,A mag,B mag", [HZ, abs(A), abs(B)]), "magnitude-only"),
        (table("f,A,B", [HZ, abs(A), abs(B)]), "magnitude-only"),
        (table("f,A [dB]", [HZ, decibel(A)]), "magnitude-only"),
        (table("", polar(decibel)), "option columns"),
        (table("f,mag,phase", [HZ, abs(A), HZ / 10]), "option phase"),
        (table("f,re,im", [HZ**2, A.real, A.imag]), "uneven"),
        (table("f,Re A,Im A,Re B", PARTS[:4]), "2 real but 1 imag"),
        (table("f,Re A,Im A,Re A,Im A,Re B,Im B", [*PARTS, B.real, B.imag]), "duplicate"),
        (PLAIN[:-40], "Line 121.*truncated"),
        (PLAIN.replace("\n250,", "\n250,x"), "Line 102.*no number"),
        (PLAIN.replace("\n250,", "\nTotal,1,2,3,4\n250,"), "Line 102"),
        (PLAIN.replace("\n0,", "\nabout 0,"), "Line 2.*no number"),
        (PLAIN.replace("\n0,", "\n#DIV/0!,"), "abscissa has a gap"),
        ("", "no table"),
        ("f,Re,Im\nNaN,0.5,0\n" + table("", PARTS[:3]), "abscissa has a gap"),
        ("t,a,b,c\n" + "".join(f"{k},0.5,{k % 3},1.5 pc\n" for k in range(9)), "Line 2.*no number"),
    ],
    ids=range(16),
)
def test_faults_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"test\.csv.*{cause}"):
        read(content)


@pytest.mark.parametrize("name", ["2-Z/1+X", "2Z-/1X+", "2:-Z / 1:+X"])
def test_dofs_in_headings(read, name):
    assert read(table(f"Hz,{name} real,{name} imag", PARTS[:3])).labels == ("2-Z / 1+X",)


def test_radians_under_a_heading_in_degrees_get_a_warning(read):
    with pytest.warns(prank.PrankWarning, match="option phase"):
        read(table("f,mag,phase [deg]", [HZ, abs(A), np.linspace(-3.14, 3.14, 120)]))


def test_one_file_per_point(tmp_path):
    for name, frf in (("p10", A), ("p2", B)):
        (tmp_path / f"{name}.txt").write_text(table("Hz,Re,Im", [HZ, frf.real, frf.imag]))
    assert prank.read([tmp_path / "p10.txt", tmp_path / "p2.txt"]).labels == ("p 10", "p 2")
    (tmp_path / "p3.txt").write_text(table("Hz,Re,Im", [2 * HZ, A.real, A.imag]))
    with pytest.raises(InputError, match=r"grids differ.*p3\.txt"):
        prank.read(sorted(tmp_path.iterdir()))


@given(
    st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 9), st.text(',;.\t\n" -e0x\0', max_size=4))
    )
)
def test_damage_gives_finite_data_or_a_message(read, edits):
    content = PLAIN[:420]
    for start, length, replacement in edits:
        content = content[:start] + replacement + content[start + length :]
    with contextlib.suppress(InputError):
        assert np.isfinite(read(content).data).all()


@settings(max_examples=200)
@given(
    st.text("aü²°µé ", max_size=6).map(lambda text: " ".join(f"A{text}".split())),
    st.integers(4, 120),
    st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]),
)
def test_any_usual_encoding_keeps_the_labels(read, name, lines, encoding):
    text = table(f"Hz,Re {name} [m/s²/N],Im {name} [m/s²/N]", [each[:lines] for each in PARTS[:3]])
    found, plain = read(text.encode(encoding)), read(text.encode("utf-8-sig"))
    assert (found.labels, found.units) == (plain.labels, ("(m/s²)/N",))
