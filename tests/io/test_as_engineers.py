"""Files as a test engineer has them, each against the FRF that it was made from."""

import numpy as np
import pytest
from helpers import error
from scipy import signal
from scipy.io import savemat

import prank
from prank import InputError, PrankWarning

pytestmark = pytest.mark.filterwarnings("ignore::prank.PrankWarning")

RATE, SAMPLES = 1024, 8192
SYSTEM = [0, 0.1], [1, -1.8, 0.95]
SECONDS, HERTZ = np.arange(SAMPLES) / RATE, np.arange(401.0)
NOISE = np.random.default_rng(0).normal(size=SAMPLES)
RECORDS = "Time [s],Force [N],Acc [g]"


def frf(hertz):
    return signal.freqz(*SYSTEM, hertz, fs=RATE)[1]


def answer(force):
    return signal.lfilter(*SYSTEM, force)


def miss(dataset):
    return error(dataset.data[0, 0, 1:], frf(dataset.abscissa[1:]))


def table(path, head, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=False))
    path.write_text("\n".join([head, *rows]), encoding="utf-8")
    return path


def runs(folder, *forces):
    return [
        table(folder / f"{k}.csv", RECORDS, SECONDS, f, answer(f)) for k, f in enumerate(forces)
    ]


def with_unit(values, unit):
    return [f"{each} {unit}" for each in values]


H = frf(HERTZ)


def test_a_run_that_is_shorter_than_the_period_is_left_out(tmp_path):
    periodic = np.tile(NOISE[:1024], 8)
    assert miss(prank.read(runs(tmp_path, periodic, periodic[:700]))) < 1e-6


def test_the_first_run_does_not_make_the_others_periodic(tmp_path):
    dataset = prank.read(runs(tmp_path, np.tile(NOISE[:128], 64), NOISE))
    assert "periodic" not in dataset.metadata["estimate"] and miss(dataset) < 0.04


@pytest.mark.parametrize("spoil", [np.zeros_like, lambda y: y.clip(-0.1, 0.1)])
def test_faulty_hits_do_not_outvote_a_sound_one(spoil):
    force = np.eye(1, 2048, 50)
    sound = answer(force[0])
    dataset = prank.estimate_frfs([force] * 3, [[sound], [spoil(sound)], [spoil(sound)]], RATE)
    assert miss(dataset) < 1e-6


@pytest.mark.parametrize(("clock", "scale"), [("Time [s]", 1), ("t", 1), ("t", 1e3)])
def test_a_given_rate_keeps_the_delay_between_files(tmp_path, clock, scale):
    time = (5000 + SECONDS) * scale
    ground = table(tmp_path / "ground.csv", f"{clock},Acc", time, NOISE)
    roof = table(tmp_path / "roof.csv", f"{clock},Acc", time[5:], answer(NOISE)[5:])
    assert miss(prank.read([ground, roof], force="ground:Acc", rate=RATE, segment=1024)) < 0.05


@pytest.mark.parametrize(("name", "force"), [("1+Z", "ground:1+Z"), ("Acc", "Ground.CSV:acc")])
def test_a_file_and_its_channel_name_the_force(tmp_path, name, force):
    ground = table(tmp_path / "ground.csv", f"Time [s],{name} [g]", SECONDS, NOISE)
    roof = table(tmp_path / "roof.csv", f"Time [s],{name} [g]", SECONDS, answer(NOISE))
    assert miss(prank.read([ground, roof], force=force)) < 0.05


@pytest.mark.parametrize(("name", "scale"), [("omega", 2 * np.pi), ("f_kHz", 1e-3), ("s", 1)])
def test_a_bare_axis_has_the_name_of_its_file(tmp_path, name, scale):
    np.save(tmp_path / "H.npy", H)
    np.save(tmp_path / f"{name}.npy", HERTZ * scale)
    np.testing.assert_allclose(prank.read(tmp_path / "*.npy").abscissa, HERTZ)


def test_an_axis_in_a_second_file_may_follow_a_counter(tmp_path):
    np.save(tmp_path / "H.npy", H)
    axis = table(tmp_path / "f.csv", "Index,Frequency [Hz]", range(401), HERTZ / 2)
    np.testing.assert_allclose(prank.read([tmp_path / "H.npy", axis]).abscissa, HERTZ / 2)


def test_an_axis_beside_our_own_file_is_not_passed_over(tmp_path):
    prank.write(tmp_path / "H.npz", prank.Dataset(H[None, None], HERTZ))
    np.save(tmp_path / "f.npy", HERTZ / 2)
    with pytest.raises(InputError, match="its own axis"):
        prank.read(tmp_path / "*.np?")


def dewesoft(path, spectra, records):
    arrays = {f"Data1_{name}": values for name, values in (spectra | records).items()}
    arrays |= {f"Data1_X_{name}": HERTZ for name in spectra}
    savemat(path, arrays | {f"Data1_time_{name}": SECONDS for name in records})
    return path


@pytest.mark.parametrize("name", ["dB_Ampl", "Ampl_dB"])
def test_dewesoft_keeps_the_decibels_of_a_name(tmp_path, name):
    parts = {name: 20 * np.log10(1e4 * abs(H)), "Phase_rad": np.angle(H)}
    spectra = {f"MT_2Zplus_1Zplus_{key}": values for key, values in parts.items()}
    dataset = prank.read(dewesoft(tmp_path / "a.mat", spectra, {}))
    np.testing.assert_allclose(dataset.data[0, 0], 1e4 * H)
    assert dataset.labels == ("2+Z / 1+Z",)


def test_dewesoft_gives_its_records_to_an_option_for_records(tmp_path):
    records = {"Force": NOISE, "Acc": answer(NOISE), "Cut": NOISE[1:]}
    with pytest.warns(PrankWarning, match="Data1_Cut is left out"):
        dataset = prank.read(dewesoft(tmp_path / "a.mat", {"H": 2 * H}, records), segment=1024)
    assert miss(dataset) < 0.05


@pytest.mark.parametrize("heading", ["Mag [dB re 1e-6 g/N]", "Mag dB re 1e-6 g/N"])
def test_decibels_in_the_cells_keep_the_reference_of_the_heading(tmp_path, heading):
    levels, phases = with_unit(20 * np.log10(1e6 * abs(H)), "dB"), with_unit(np.angle(H), "rad")
    dataset = prank.read(table(tmp_path / "a.csv", f"f,{heading},Phase", HERTZ, levels, phases))
    assert miss(dataset) < 1e-9 and dataset.units == ("g/N",)


def test_a_gap_in_the_middle_does_not_hide_the_unit_of_the_cells(tmp_path):
    real, imag = with_unit(H.real, "g/N"), with_unit(H.imag, "g/N")
    real[200] = "NaN"
    assert (
        miss(prank.read(table(tmp_path / "a.csv", "f,Re,Im", HERTZ, real, imag), band=(0, 99)))
        < 1e-9
    )


def test_units_between_spaces_are_converted(tmp_path):
    real, imag = with_unit(H.real, "g/N"), with_unit(1e3 * H.imag, "mg/N")
    path = table(tmp_path / "a.txt", "", HERTZ, real, imag, separator=" ")
    assert miss(prank.read(path, columns="real-imag")) < 1e-9


def test_a_phase_in_radians_that_falls_all_along_is_no_axis(tmp_path):
    path = table(tmp_path / "a.csv", "f [Hz],Mag,Phase A [rad]", HERTZ, abs(H), np.angle(H))
    assert miss(prank.read(path)) < 1e-9


def test_dewesoft_pairs_the_parts_of_each_estimator(tmp_path):
    parts = {"H1_Real": H.real, "H2_Real": 2 * H.real, "H2_Imag": 2 * H.imag, "H1_Imag": H.imag}
    spectra = {key.replace("_", "_2Zplus_1Zplus_"): values for key, values in parts.items()}
    assert miss(prank.read(dewesoft(tmp_path / "a.mat", spectra, {}), match="H1")) < 1e-9


def test_the_history_outlasts_a_change_to_decimal_commas(tmp_path):
    history = {"filtered_by": "hip", "window_decay": 5.8}
    prank.write(path := tmp_path / "a.txt", prank.Dataset(H[None, None], HERTZ, metadata=history))
    path.write_text(path.read_text("utf-8").replace(".", ","), "utf-8")
    assert prank.read(path).metadata.items() >= history.items()
