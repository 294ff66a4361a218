"""A doubt about a label is a warning, and what a file states is used however it is spelt."""

import numpy as np
import pytest
from helpers import modal_frfs, write_and_read
from scipy.io import savemat
from uff_text import VALUES, ascii_set

import prank
from prank import InputError, PrankWarning

HERTZ = np.arange(1.0, 202)
H, OTHER = modal_frfs(2, 1, len(HERTZ))[:, 0]
COHERENCE = np.random.default_rng(0).uniform(0.7, 1, len(HERTZ))
G = 9.80665


def table(head, *columns):
    return head + "".join("\t".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize("above", ["Ratio", "g/N", "EU"])
@pytest.mark.parametrize("units", ["(m/s²)/N\t ", " \t(m/s²)/N"])
def test_the_unit_over_one_part_beats_the_one_above_the_table(tmp_path, above, units):
    head = f"Units: {above}\n\nFrequency\tReal\tImaginary\n\nUnits: \nHz\t{units}\n"
    dataset = write_and_read(tmp_path / "a.txt", table(head, HERTZ, H.real, H.imag))
    np.testing.assert_allclose(dataset.data[0, 0], H)
    assert dataset.units == ("(m/s²)/N",)


@pytest.mark.parametrize("units", [("g/N", "Ratio"), ("Ratio", "g/N"), ("g/N", "m/N")])
def test_parts_with_other_units_are_read_with_a_warning(tmp_path, units):
    head = "f [Hz]\tReal [{}]\tImag [{}]\n".format(*units)
    with pytest.warns(PrankWarning, match="Both are taken in 'g/N'"):
        dataset = write_and_read(tmp_path / "a.txt", table(head, HERTZ, H.real, H.imag))
    np.testing.assert_allclose(dataset.data[0, 0], H)


@pytest.mark.parametrize("unit", ["m/s^2", "EU", "NONE"])
def test_one_dof_may_have_its_unit_spelt_in_two_ways_or_only_once(tmp_path, unit):
    text = ascii_set(unit=unit) + ascii_set(reference=(2, 3))
    dataset = write_and_read(tmp_path / "a.uff", text)
    assert dataset.outputs[0].unit in ("m/s^2", "m/s2")
    assert ("guesses" in dataset.metadata) == (unit != "m/s^2")


@pytest.mark.parametrize(
    ("heading", "per_hertz"),
    [(f"omega [{unit}]", 2 * np.pi) for unit in ("s-1", "s^-1", "s⁻¹", "rad s-1", "rad·s^{-1}")]
    + [("f (s**-1)", 1), ("Speed [min-1]", 60), ("omega_s-1", 2 * np.pi), ("F [S-1]", 1)],
)
def test_a_power_of_a_time_is_a_frequency(tmp_path, heading, per_hertz):
    text = table(f"{heading}\tReal\tImag\n", per_hertz * HERTZ, H.real, H.imag)
    dataset = write_and_read(tmp_path / "a.txt", text)
    np.testing.assert_allclose(dataset.abscissa, HERTZ)
    np.testing.assert_allclose(dataset.data[0, 0], H)


def test_a_frequency_in_seconds_is_doubted_and_the_remedy_works(tmp_path):
    text = table("omega [s]\tReal\tImag\n", 2 * np.pi * HERTZ, H.real, H.imag)
    with pytest.warns(PrankWarning, match="set the option columns, and the option step"):
        assert not write_and_read(tmp_path / "a.txt", text).is_frf
    dataset = prank.read(tmp_path / "a.txt", columns="real-imag", step=1)
    np.testing.assert_allclose(dataset.abscissa, HERTZ)
    np.testing.assert_allclose(dataset.data[0, 0], H)


@pytest.mark.parametrize("order", [(0, 1, 2), (0, 1, 2, 3, 4, 5), (0, 1, 3, 4, 2, 5)])
def test_unnamed_columns_between_0_and_1_beside_the_pairs_are_coherences(tmp_path, order):
    columns = [c for h in (H, OTHER) for c in (20 * np.log10(abs(h)), np.angle(h, True), COHERENCE)]
    text = table("", HERTZ, *(columns[k] for k in order))
    with pytest.warns(PrankWarning, match="taken as coherences"):
        dataset = write_and_read(tmp_path / "a.txt", text, columns="db-phase")
    np.testing.assert_allclose(dataset.data[:, 0], [H, OTHER][: len(order) // 3])
    np.testing.assert_allclose(dataset.coherence[-1, 0], COHERENCE)


def test_small_magnitudes_are_no_coherences(tmp_path):
    columns = [abs(H) / abs(H).max(), np.abs(np.angle(H)) / np.pi] * 3
    options = {"columns": "magnitude-phase", "phase": "rad"}
    dataset = write_and_read(tmp_path / "a.txt", table("", HERTZ, *columns), **options)
    assert (len(dataset.pairs), dataset.coherence) == (3, None)


def save_struct(path, values, label, factor, names, references="Root:+Z", axis=("Hz", 1.0)):
    def quantity(label, factor):
        return {"label": label, "unit_transformation": {"offset": 0.0, "factor": factor}}

    sides = {"primary_channel": {"label": names}, "reference_channel": {"label": references}}
    struct = {
        "x_values": {"start_value": 10.0, "increment": 0.5, "quantity": quantity(*axis)},
        "y_values": {"values": values, "quantity": quantity(label, factor)},
        "function_record": sides,
    }
    savemat(path, {"Block": struct}, oned_as="column")
    return path


@pytest.mark.parametrize(
    ("label", "factor", "unit", "scale"),
    [
        ("g/N", 1 / G, "(m/s^2)/N", 1),
        ("mm/kN", 1e6, "m/N", 1),
        ("(m/s2)/N", 1.0, "(m/s2)/N", 1),
        ("muE/N", 1e6, "muE/N", 1e6),
    ],
)
def test_testlab_states_units_and_dofs(tmp_path, label, factor, unit, scale):
    dataset = prank.read(save_struct(tmp_path / "a.mat", H, label, factor, "Tip:+Z"))
    np.testing.assert_allclose(dataset.data[0, 0], scale * H)
    assert (dataset.labels, dataset.units) == (("Tip:+Z / Root:+Z",), (unit,))
    assert dataset.abscissa[:2].tolist() == [10, 10.5]


def test_testlab_blocks_of_several_references_records_and_spectra(tmp_path):
    names, references = (np.array(each, object) for each in (["a:1:-Z"] * 2, ["a:1:+X", "a:2:+X"]))
    path = save_struct(tmp_path / "a.mat", np.c_[H, OTHER], "g/N", 1 / G, names, references)
    assert prank.read(path, variable="Block").labels == ("a 1-Z / a 1+X", "a 1-Z / a 2+X")
    records = prank.read(
        save_struct(path, np.c_[H.real, H.imag], "g", 1 / G, references, "", ("ms", 1e3))
    )
    assert (records.labels, records.units) == (tuple(references), ("m/s^2",) * 2)
    assert records.step == 0.5
    with pytest.raises(InputError, match="magnitude-only"):
        prank.read(save_struct(path, abs(H) ** 2, "g^2/Hz", G**-2, "Tip:+Z"))


@pytest.mark.parametrize("name", ["a.unv", "a.dat"])
def test_text_around_uff_sets_is_passed_over_but_a_broken_set_is_not(tmp_path, name):
    first, second = ascii_set(), ascii_set(2 * VALUES, dof=(2, 3))
    text = f"Bracket\n{first}point 2, at 14:30\n12\n{second}-- end --\n"
    dataset = write_and_read(tmp_path / name, text)
    np.testing.assert_allclose(dataset.data[:, 0], [VALUES, 2 * VALUES])
    for broken in (first + second[7:], first + second[7:] + first, first + second[:7]):
        with pytest.raises(InputError, match=r"damaged|lost its beginning"):
            write_and_read(tmp_path / name, broken)


def test_a_first_frequency_in_an_unknown_unit_matters_only_to_frfs(tmp_path):
    stated = {"f_start": 3.0, "f_start_unit": "ticks"}
    np.savez(tmp_path / "a.npz", x=H.real, **stated)
    assert prank.read(tmp_path / "a.npz", step=2).abscissa[:2].tolist() == [0, 2]
    np.savez(tmp_path / "a.npz", x=H, df=2.0, **stated)
    with pytest.raises(InputError, match="Set the option start"):
        prank.read(tmp_path / "a.npz")
    assert prank.read(tmp_path / "a.npz", start=6).abscissa[:2].tolist() == [6, 8]
