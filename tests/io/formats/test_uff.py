import contextlib
from functools import partial

import numpy as np
import pytest
import pyuff
from helpers import write_and_read
from hypothesis import given
from hypothesis import strategies as st
from uff_text import VALUES, ascii_set, binary_set

import prank
from prank import InputError, PrankWarning

GEOMETRY = "    -1\n    15\n         1         0         0         1  0.0  0.0  0.0\n    -1\n"
PLAIN = ascii_set()


@pytest.fixture
def read(tmp_path):
    return partial(write_and_read, tmp_path / "test.uff")


@pytest.mark.parametrize(
    "content",
    [
        PLAIN,
        GEOMETRY + PLAIN + GEOMETRY + ascii_set(VALUES.real, kind=6),
        PLAIN.replace("E+", "D+").replace("E-", "d-"),
        PLAIN.replace("\n", "\r\n"),
        PLAIN.replace("\n", "\r"),
        "".join(line.ljust(80) + "\n" for line in PLAIN.splitlines()),
        "\n".join(" ".join(line.split()) for line in PLAIN.splitlines()),
        PLAIN.encode("utf-16"),
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(".", ","),
        PLAIN.rstrip(),
        PLAIN.replace("E+00\n    -1", "E+00  0.00000E+00  0.00000E+00\n    -1"),
        ascii_set(number="{:.7E}"),
        ascii_set(abscissa=np.array([0, 2.00001, 3.99999, 6, 8])),
        binary_set(),
        binary_set(">c16", after=b"\r\n"),
    ],
)
def test_dialects_give_the_same_data(read, content):
    dataset = read(content)
    np.testing.assert_allclose(dataset.data[0, 0], VALUES, rtol=1e-6)
    np.testing.assert_allclose(dataset.abscissa, [0, 2, 4, 6, 8])
    assert (dataset.labels, dataset.units) == (("1+Z / 1+Z",), ("(m/s2)/N",))


@pytest.mark.parametrize("name", ["a.ufb", "a.BUNV", "a.frf", "a.txt"])
def test_a_universal_file_is_known_by_any_name(tmp_path, name):
    (tmp_path / name).write_bytes(binary_set())
    np.testing.assert_allclose(prank.read(tmp_path / name).data[0, 0], VALUES, rtol=1e-6)


def test_an_exponent_without_its_letter(read):
    assert read(PLAIN.replace("4.00000E-09", "4.00000-109")).data[0, 0, 2].real == 4e-109


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_labels_beyond_ascii(read, encoding):
    assert read(ascii_set(unit="m/s²").encode(encoding)).outputs[0].unit == "m/s²"


def test_signs_order_and_missing_pairs(read):
    dofs = [((9, -2), (1, 1)), ((3, 1), (2, 1)), ((9, -2), (2, 1))]
    with pytest.warns(PrankWarning, match="not measured"):
        dataset = read("".join(ascii_set(dof=dof, reference=reference) for dof, reference in dofs))
    assert dataset.labels == ("9-Y / 1+X", "3+X / 2+X", "9-Y / 2+X")
    assert not dataset.data[1, 0].any()
    np.testing.assert_allclose(dataset.data[0, 0], VALUES)


def test_two_estimators_need_a_choice(read):
    both = ascii_set(title="FRF H1(a,f)") + ascii_set(2 * VALUES, title="FRF H2(a,f)")
    with pytest.raises(InputError, match=r"H1 and H2.*match"):
        read(both)
    np.testing.assert_allclose(read(both, match="h2").data[0, 0], 2 * VALUES)


def test_headers_without_dofs_are_numbered(read):
    assert read(3 * ascii_set(dof=(0, 0), reference=(0, 0))).labels == ("1", "2", "3")
    assert read(2 * PLAIN, ignore_dofs=True).data.shape == (2, 1, 5)


def test_a_nan_at_0_hz_is_read_as_empty_and_stays_so(read):
    with pytest.warns(PrankWarning, match="0 Hz"):
        dataset = read(ascii_set(np.r_[np.nan, VALUES]))
    assert (
        dataset.data[0, 0, 0]
        == 0
        == prank.denoise(dataset.data, hankel=prank.Rank(2)).data[0, 0, 0]
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no UFF data set"),
        (GEOMETRY, "no responses"),
        (ascii_set(kind=9), "only 1 × PSD"),
        (ascii_set(np.abs(VALUES)), "magnitude-only"),
        (ascii_set(abscissa=np.array([1, 2, 4, 8, 16])), "uneven"),
        (PLAIN + ascii_set(dof=(2, 3), step=2.5), "grids differ"),
        (2 * PLAIN, "duplicate"),
        (PLAIN + PLAIN[:-30], "truncated"),
        (binary_set()[:-20], "truncated"),
        (PLAIN.replace("         5         1", "         9         1"), "declares 9"),
        (PLAIN.replace("         5         1", "9999999999         1"), "beyond the limit"),
        (PLAIN.replace("7.00000E+00", "seven"), "no number"),
        (ascii_set(np.r_[VALUES, np.nan]), "NaN.* at 10"),
    ],
)
def test_faults_name_the_file_and_the_cause(read, content, cause):
    with pytest.raises(InputError, match=rf"test\.uff.*{cause}"):
        read(content)


TWO_SETS = ascii_set(dof=(2, 1)).encode() + binary_set()


@given(st.integers(0, len(TWO_SETS) - 3))
def test_a_cut_inside_a_set_never_passes(read, length):
    if not TWO_SETS[:length].strip().endswith(TWO_SETS[: len(PLAIN)].strip()):
        with pytest.raises(InputError):
            read(TWO_SETS[:length])


@given(st.lists(st.tuples(st.integers(0, len(TWO_SETS)), st.integers(0, 9), st.binary(max_size=4))))
def test_damage_gives_finite_data_or_a_message(read, edits):
    content = TWO_SETS
    for start, length, replacement in edits:
        content = content[:start] + replacement + content[start + length :]
    with contextlib.suppress(InputError):
        assert np.isfinite(read(content).data).all()


@pytest.mark.parametrize(
    "name",
    [
        "dam/dam0.unv",
        "beam-uff/3.uff",
        "uff-samples/UFF58B.FRF",
        "uff-samples/Sample_UFF58b_bin.uff",
        "uff-samples/binary8byte.uff",
        "uff-samples/measurement.uff",
        "uff-samples/non_ascii_header.uff",
        "uff-samples/time-history-not-all-columns-filled.uff",
    ],
)
def test_public_files_agree_with_pyuff(public_data, name):
    dataset, sets = prank.read(public_data / name), pyuff.UFF(str(public_data / name)).read_sets()
    functions = [each for each in np.atleast_1d(sets) if each["type"] == 58]
    for pair, function in zip(dataset.pairs, functions, strict=True):
        np.testing.assert_allclose(dataset.data[pair], function["data"])
        np.testing.assert_allclose(dataset.abscissa, function["x"])
