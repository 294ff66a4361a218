"""Error bars, doubts and the mass scaling, against known truths."""

from dataclasses import replace

import numpy as np
import pytest
import pyuff
from click.testing import CliRunner
from helpers import with_noise
from scipy import signal

import prank
from prank import Channel, Dataset
from prank.cli import main
from prank.modal import mac, real_shape
from prank.models.systems import superpose

HZ, SEGMENT = np.arange(1025.0), 2048
AIRCRAFT = [18.8, 40.2, 87.8, 89.6, 97.5, 105.2, 118, 125.3, 129.8, 135.2, 143.3, 166.3]


def system(seed, dofs):
    rng = np.random.default_rng(seed)
    natural = np.array([170, 330, 520, 700, 860]) * rng.uniform(0.95, 1.05, 5)
    shapes = rng.choice([-1, 1], (dofs, 5)) * rng.uniform(0.3, 1, (dofs, 5))
    return natural, rng.uniform(0.012, 0.025, 5), shapes


def accelerance(natural, ratios, shapes, hertz=HZ, forced=(0,)):
    omega = 2 * np.pi * hertz
    return superpose(shapes, shapes[list(forced)], 2 * np.pi * natural, ratios, omega, True)


def hann_estimate(truth, seed):
    """The H1 of a random test with noisy sensors, from Hann segments."""
    rng, samples = np.random.default_rng(seed), 8 * SEGMENT
    force = rng.normal(size=samples)
    frfs = accelerance(*truth, np.fft.rfftfreq(samples, 1 / SEGMENT))
    motion = np.fft.irfft(frfs * np.fft.rfft(force))
    motion += rng.normal(0, 0.5 * motion.std(), motion.shape)
    return signal.csd(force, motion, nperseg=SEGMENT)[1] / signal.welch(force, nperseg=SEGMENT)[1]


def standard_errors(noise, method, seeds):
    """(2, modes): the errors of the frequencies and of the dampings, in their deviations."""
    errors = []
    for seed in seeds:
        natural, ratios, _ = truth = system(seed, [1, 3, 8][seed % 3])
        white = with_noise(accelerance(*truth), 0.3, seed)
        raw = Dataset(hann_estimate(truth, seed) if noise == "hann" else white, HZ)
        found = prank.modes(raw, method and prank.denoise(raw, method))
        k = np.abs(found.frequency - natural[:, None]).argmin(axis=1)
        misses = found.frequency[k] - natural, found.damping[k] - ratios
        errors.append(np.abs(misses) / [found.frequency_error[k], found.damping_error[k]])
    return np.hstack(errors)


@pytest.mark.slow
@pytest.mark.parametrize("noise", ["white", "hann"])
@pytest.mark.parametrize("method", [None, "adaptive"])
def test_the_errors_are_as_large_as_their_deviations_say(noise, method):
    for errors in standard_errors(noise, method, range(700, 730)):
        # Of 150 normal errors, 68 ± 4 % lie within one deviation. Under Hann the bars are wider.
        assert 0.5 <= np.mean(errors < 1) <= 0.9
        assert np.mean(errors < 3) >= 0.95


def labelled(frfs, forced, unit="m/s^2", force="N"):
    outputs = tuple(Channel("", k + 1, 3, unit) for k in range(len(frfs)))
    return Dataset(frfs, HZ, outputs, tuple(Channel("", k + 1, 3, force) for k in forced))


TRUTH = system(1, 6)
TEST = labelled(with_noise(accelerance(*TRUTH), 0.05), [0])


@pytest.mark.parametrize("roving", [False, True])
@pytest.mark.parametrize(
    ("unit", "force", "factor", "power"),
    [
        ("m/s^2", "N", 1, 0),
        ("g", "lbf", 4.44822 / 9.80665, 0),
        ("mm/s", "kN", 1e6, 1),
        ("um", "N", 1e6, 2),
    ],
)
def test_shapes_have_a_modal_mass_of_one_kilogram(unit, force, factor, power, roving):
    frfs = factor * accelerance(*TRUTH, forced=[2, 4]) / (2j * np.pi * HZ.clip(1)) ** power
    dataset = labelled(with_noise(frfs, 0.01 * np.median(np.abs(frfs))), [2, 4], unit, force)
    if roving:  # by reciprocity
        outputs = tuple(replace(each, unit=unit) for each in dataset.inputs)
        inputs = tuple(replace(each, unit=force) for each in dataset.outputs)
        dataset = Dataset(dataset.data.swapaxes(0, 1), HZ, outputs, inputs)
    found = prank.modes(dataset)
    assert found.scaling == "mass"
    signs = np.sign((found.shapes * TRUTH[2]).sum(axis=0).real)
    np.testing.assert_allclose(found.shapes * signs, TRUTH[2], atol=0.02)


def test_a_reversed_driving_point_is_respected_or_told():
    turned = replace(TEST, data=-TEST.data, inputs=(Channel("", 1, -3, "N"),))
    np.testing.assert_allclose(abs(prank.modes(turned).shapes), abs(TRUTH[2]), atol=0.03)
    with pytest.warns(prank.PrankWarning, match="moves against its force"):
        prank.modes(replace(TEST, data=-TEST.data))


def test_volts_give_no_mass():
    dataset = labelled(TEST.data, [0], "V")
    assert np.abs(prank.modes(dataset).shapes).max(axis=0) == pytest.approx(1)
    with pytest.raises(prank.InputError, match="needs a driving point"):
        prank.modes(dataset, scaling="mass")


def test_a_shape_that_a_filter_changed_is_doubtful_and_saved_only_on_request(tmp_path):
    bent = TRUTH[2].copy()
    bent[1::2, 1] *= -1
    with pytest.warns(prank.PrankWarning, match="the raw data shows another shape"):
        found = prank.modes(TEST, replace(TEST, data=accelerance(*TRUTH[:2], bent)))
    assert list(found.doubtful) == [False, True, False, False, False]
    assert "Doubtful:\n   2" in str(found)
    for doubtful, numbers in ((False, [1, 3, 4, 5]), (True, [1, 2, 3, 4, 5])):
        found.save(tmp_path / "a.uff", doubtful=doubtful)
        sets = pyuff.UFF(str(tmp_path / "a.uff")).read_sets()
        assert [each["mode_n"] for each in sets] == numbers
    assert sets[0]["modal_m"] == 1
    np.testing.assert_allclose(abs(sets[0]["r3"]), abs(TRUTH[2][:, 0]), atol=0.02)


@pytest.mark.parametrize(
    ("dataset", "keywords", "message"),
    [
        (replace(TEST, data=TEST.data.real), {}, "time signals"),
        (TEST, {"band": (2000, 3000)}, "runs from 0 to 1024 Hz"),
        (TEST, {"band": (300, 200)}, "a low and a high"),
        (TEST, {"frequencies": 200}, "a list"),
        (TEST, {"scaling": "unit"}, "one of mass, largest"),
        (TEST, {"order": 2.5}, "whole number"),
        (TEST, {"result": replace(TEST, data=TEST.data.real)}, "only one holds FRFs"),
    ],
)
def test_bad_input_is_named(dataset, keywords, message):
    with pytest.raises(prank.InputError, match=message):
        prank.modes(dataset, **keywords)


def run(*arguments):
    return CliRunner().invoke(main, ["modes", *map(str, arguments)], catch_exceptions=False)


@pytest.mark.parametrize("plot", ["a.png", "a.html"])
def test_the_command_prints_writes_and_plots(tmp_path, plot):
    prank.write(tmp_path / "in.uff", TEST)
    done = run(tmp_path / "in.uff", "-o", tmp_path / "a.csv", "--plot", tmp_path / plot)
    assert "which the verdict advises" in done.output
    assert "5 of 5 modes" in done.output
    assert (tmp_path / "a.csv").read_text("utf-8").count("modal mass is 1 kg,adaptive") == 30
    assert (tmp_path / plot).stat().st_size > 10_000
    assert "never replaced" in run(tmp_path / "in.uff", "-o", tmp_path / "in.uff").output


@pytest.mark.parametrize(("dofs", "shapes_drawn"), [(1, 0), (2, 5)])
def test_a_lone_response_has_no_shapes_to_draw(dofs, shapes_drawn):
    figure = prank.modes(Dataset(TEST.data[:dofs, :1], TEST.abscissa)).plot()
    assert sum(axes.get_title().endswith("Hz") for axes in figure.axes) == shapes_drawn


def test_the_command_writes_nothing_for_noise(tmp_path):
    prank.write(tmp_path / "in.npz", replace(TEST, data=with_noise(0 * TEST.data, 1)))
    done = run(tmp_path / "in.npz", "-o", tmp_path / "a.uff")
    assert done.exit_code == 1
    assert "No mode was found" in done.output
    assert not (tmp_path / "a.uff").exists()


@pytest.mark.slow
def test_the_beams_first_mode_is_a_half_sine_and_doubtful_after_hip(public_data, tmp_path):
    run(public_data / "beam-uff/*.uff", "-o", tmp_path / "a.uff")
    first = pyuff.UFF(str(tmp_path / "a.uff")).read_sets()[0]
    assert mac(first["r3"], half_sine := np.sin(np.linspace(0, np.pi, 9))) > 0.98
    raw = prank.read(public_data / "beam-uff/*.uff")
    after_hip = prank.modes(raw, prank.denoise(raw, "hip"))
    assert mac(real_shape(after_hip.shapes[:, 0]), half_sine) < 0.5
    assert after_hip.doubtful[0]


@pytest.mark.slow
@pytest.mark.parametrize("variable", ["last_hit", "other_hits"])
def test_the_aircrafts_clear_peaks_pass_and_at_most_one_more(public_data, variable):
    raw = prank.read(public_data / "aircraft/hits.npz", variable=variable)
    found = prank.modes(raw, prank.denoise(raw, "adaptive"))
    sure = found.frequency[~found.doubtful]
    assert np.abs(found.frequency - np.array(AIRCRAFT)[:, None]).min(axis=1).max() < 0.1
    # The mode at 135.2 Hz barely has a peak, and is doubtful in the raw last hit too.
    clear = np.setdiff1d(AIRCRAFT, [135.2] if variable == "last_hit" else [])
    assert np.abs(sure - clear[:, None]).min(axis=1).max() < 0.1
    assert len(sure) <= len(AIRCRAFT) + 1
