"""The three scores, the filter on measured sets with repeats, and the scores in the workflow."""

import numpy as np
import pytest
from hard_cases import hard_case
from helpers import ROOT, error, hammer_hits, modal_frfs, snakemake, with_noise
from yaml import safe_load

import prank
from prank import Dataset
from prank.scores import repeats as scores
from workflow.scripts.common.tables import read_table
from workflow.scripts.config import settings as config
from workflow.scripts.datasets.mirror import block_frfs, hann_frfs


def test_the_scores_on_known_changes():
    repeat = modal_frfs(4, 1)[:, 0]
    raw, halfway = 1.02 * repeat, 1.01 * repeat
    assert scores.against_repeat(raw, halfway, repeat) == pytest.approx(0.25, rel=0.02)
    assert scores.noise_left(raw, halfway, repeat) == pytest.approx(0.25)
    cut = repeat * np.where(np.arange(301) == 90, 0.5, 1)
    assert set(scores.peak_errors(raw, cut, repeat)) == {1, 2}
    assert len(scores.peak_errors(1.2 * repeat, cut, repeat)) == 0


def test_known_noise_has_its_level_and_spares_dead_channels():
    clean = np.r_[np.full((999, 100), 2 + 0j), np.zeros((1, 100))]
    added = scores.with_known_noise(clean, 0, rise=7) - clean
    assert added.std(axis=0)[[0, 50, -1]] == pytest.approx([7**-0.5, 1, 7**0.5], rel=0.06)
    assert not added[-1].any()


def test_mirror_records_give_the_frfs_that_made_them(tmp_path):
    rng = np.random.default_rng(0)
    frfs, u = with_noise(np.zeros((33, 3, 3), complex)), rng.normal(size=(64, 3, 9, 2))
    y = np.fft.irfft(np.einsum("koi,kirp->korp", frfs, np.fft.rfft(u, axis=0)), axis=0)
    for name, records in (("u", u), ("y", y)):
        np.save(tmp_path / name, records)
    for found in block_frfs([tmp_path / "u.npy"], [tmp_path / "y.npy"]):
        assert error(found.data, np.moveaxis(frfs[1:30], 0, 2)) < 1e-10


@pytest.fixture(scope="module")
def measured(public_data):
    """Each set, and an independent repeat of it."""
    hits = np.load(public_data / "aircraft/hits.npz")
    records = [
        [public_data / f"mirror/{name}_300mV_{part}.npy" for part in ("train", "test")]
        for name in "uy"
    ]
    plates = (prank.read(public_data / f"plate/00A_Ref_{k}.MAT", step=0.5) for k in (1, 2, 3))
    first, second, third = (each.data[..., 20:] for each in plates)
    sets = {
        "aircraft": (hits["last_hit"], hits["other_hits"]),
        "plate": (first, second),
        "third plate": (third, first),
        "mirror": [each.data for each in block_frfs(*records)],
        "mirror, Hann": [each.data for each in hann_frfs(*records)],
    }
    return {name: [np.concatenate(each).astype(complex) for each in sets[name]] for name in sets}


def adapted(raw, name):
    cube = raw.reshape(81 if "plate" in name else 3, -1, raw.shape[1])
    return np.concatenate(prank.denoise(cube, "adaptive").data)


@pytest.mark.parametrize(
    ("name", "most"), [("aircraft", 0.98), ("mirror", 0.45), ("mirror, Hann", 0.5)]
)
def test_adaptive_gains_against_a_repeat(measured, name, most):
    """No filter scores 1, and a perfect one is still left with the error of the repeat.

    The mirror's repeat averages twice the data, which puts that at 1/3. Its bounds ask for four
    fifths and three quarters of the way there. The aircraft's hits differ mostly by what is not
    noise, so there is only about 4 % to gain, and its bound asks for half of that.
    """
    raw, repeat = measured[name]
    filtered = adapted(raw, name)
    assert scores.against_repeat(raw, filtered, repeat) <= most
    assert scores.each_against_repeat(raw, filtered, repeat).max() < 1.1
    assert scores.peak_errors(raw, filtered, repeat).max() < scores.DAMAGED


@pytest.mark.parametrize("name", ["plate", "third plate"])
def test_adaptive_undoes_added_noise_where_the_repeats_leave_nothing_to_gain(measured, name):
    """These differ smoothly, so that filtering them as they are scores 1, as no filter does."""
    raw, repeat = measured[name]
    noisy = scores.with_known_noise(raw, 0)
    assert scores.against_repeat(raw, noisy, repeat) > 1.3
    # At most a sixth of that harm is left.
    assert scores.against_repeat(raw, adapted(noisy, name), repeat) < 1.05
    # And as they are, it does them no harm.
    filtered = adapted(raw, name)
    assert scores.against_repeat(raw, filtered, repeat) <= 1.01
    assert scores.each_against_repeat(raw, filtered, repeat).max() < 1.1
    assert scores.peak_errors(raw, filtered, repeat).max() < scores.DAMAGED


@pytest.mark.parametrize("rise", [1, 7])
@pytest.mark.parametrize("name", ["aircraft", "plate"])
def test_adaptive_removes_noise_added_to_a_measurement(measured, name, rise):
    clean = measured[name][0]
    noisy = scores.with_known_noise(clean, 0, rise)
    assert scores.noise_left(noisy, prank.denoise(noisy, "adaptive").data, clean) < 0.25


def test_adaptive_keeps_the_sharp_peaks():
    truth, noisy = (each[:, 0] for each in hard_case("sharp_peaks"))
    filtered = prank.denoise(noisy, "adaptive").data
    assert scores.noise_left(noisy, filtered, truth) < 0.15
    errors = scores.peak_errors(noisy, filtered, truth)
    assert len(errors) > 10 * len(truth)  # a third of the 30 modes in each response are judged
    assert errors.max() <= scores.DAMAGED


def test_a_dataset_with_a_repeat_gets_its_scores_and_tones_in_the_report(tmp_path):
    truth, hertz = modal_frfs(6, 1), np.arange(301.0)
    hum = 40 * (hertz == 50)
    prank.write(tmp_path / "a.npz", Dataset(with_noise(truth, 0.2, 1) + hum, hertz))
    backwards = tuple(prank.Channel(node=k) for k in range(6, 0, -1))
    prank.write(tmp_path / "b.npz", Dataset(with_noise(truth, 0.2, 2)[::-1], hertz, backwards))
    entry = {"file": "a.npz", "reference": {"file": "b.npz"}}
    snakemake(tmp_path, {"studies": [], "datasets": {"<b>mine": entry}}, forked=True)
    none, _, adaptive = read_table(tmp_path / "results/scores.csv")
    raw, filtered, repeat = (
        prank.read(tmp_path / f"results/b_mine/{name}.npz").data
        for name in ("noisy", "adaptive", "reference")
    )
    expected = (1 - prank.consistency(repeat, filtered)) / (1 - prank.consistency(repeat, raw))
    assert float(adaptive["against_a_repeat"]) == pytest.approx(expected, abs=1e-3)
    assert float(adaptive["added_noise_left"]) < 0.2 < float(none["added_noise_left"]) == 1
    page = (tmp_path / "results/b_mine/report.html").read_text("utf-8")
    assert f"<td>{adaptive['against_a_repeat']}</td>" in page
    assert expected < 0.8
    assert f"against the repeat: adaptive removed {100 * (1 - expected):.0f} % of" in page
    first, second = (prank.denoise(each[:, 0], "adaptive") for each in (raw, repeat))
    apart = np.abs(first.data - second.data) / np.hypot(first.uncertainty, second.uncertainty)
    stated = float(read_table(tmp_path / "results/trust.csv")[0]["tests_apart"])
    assert stated == pytest.approx(np.median(apart), abs=0.05)  # it has one decimal
    assert 0.3 < stated < 1.2  # so few modes scatter from 0.38 to 0.72 between draws of the noise
    assert "50 Hz (6 responses)" in page
    assert "<b>mine" not in page
    assert (tmp_path / "results/figures/scores.png").exists()


def test_the_report_on_several_hits_measures_its_gain_between_their_halves(tmp_path):
    for k, records in enumerate(hammer_hits(4)):
        np.savez(tmp_path / f"hit{k}.npz", force=records[0], response=records[1])
    entry = {"file": "hit*.npz", "read": {"rate": 1024}, "methods": ["adaptive"]}
    snakemake(tmp_path, {"studies": [], "datasets": {"hits": entry}}, forked=True)
    for name in ("report.html", "view.html"):
        assert "filtering 2 of the 4 averages" in (tmp_path / "results/hits" / name).read_text(
            "utf-8"
        )


def test_the_measured_config_can_make_all_its_files(tmp_path):
    entries = safe_load((ROOT / "config/measured.yaml").read_text("utf-8"))
    assert {"plate", "mirror", "repeated-hits"} <= set(config.studies(config.load(entries)))
    planned = snakemake(tmp_path, entries, "--dry-run").stdout
    assert "results/scores.csv" in planned
    assert "missing_file" not in planned
