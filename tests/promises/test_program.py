"""A program with every public name, argument, attribute and flag of each release.

A test passes on the release in its name too, and the others on 9087dca. Add to it; change
nothing in it.
"""

import dataclasses
from importlib.metadata import entry_points

import numpy as np
import pytest
from click.testing import CliRunner
from helpers import decays, error, hammer_hits, modal_frfs, with_noise
from scipy.io import savemat

import prank

TRUTH = modal_frfs(6, 6)
NOISY = with_noise(TRUTH)
HERTZ = np.arange(301.0)


def test_denoise_and_its_selectors():
    by_method = {
        "classic": {"classic": prank.Relative(share=0.02, cumulative=False)},
        "prf": {"prf": prank.Threshold(error_norm=20, cumulative=False), "solver": "dense"},
        "hankel": {"hankel": prank.Rank(rank=12), "window": 200, "threads": 1},
        "ph": {"prf": prank.Rank(3), "hankel": prank.Rank(12), "solver": "fast"},
        "hp": {"prf": prank.Relative(0.01, True), "domain": "time"},
        "hip": {"prf": prank.E15(tolerance=0.05), "hankel": prank.E15(), "domain": "frequency"},
        "adaptive": {"prf": prank.Threshold(1, True), "axis": -1, "reciprocal": False},
    }
    for method, options in by_method.items():
        result = prank.denoise(data=NOISY, method=method, **options)
        assert result.method == method
        assert error(result.data, TRUTH) < error(NOISY, TRUTH)
    assert prank.denoise(NOISY.T, "prf", axis=0).data.shape == NOISY.T.shape
    symmetric = prank.denoise(NOISY, reciprocal=True).data
    assert np.array_equal(symmetric, symmetric.swapaxes(0, 1))
    assert (prank.Rank(2).rank, prank.E15().tolerance) == (2, 0.1)
    assert dataclasses.astuple(prank.Threshold(2)) == (2, False)
    assert dataclasses.astuple(prank.Relative(0.5)) == (0.5, False)


def test_a_result_and_its_selections():
    result = prank.denoise(NOISY, "hip")
    assert (result.method, result.domain, result.classic) == ("hip", "time", ())
    assert (result.prfs.shape, result.noise.shape, len(result.hankel)) == ((3, 301), (301,), 3)
    assert list(result.stages) == ["prf", "hankel"]
    assert result.suspects == result.warnings == ()
    chosen = result.prf
    assert (chosen.rank, chosen.resolved, chosen.warning) == (3, 36, None)
    assert np.allclose(chosen.gains * chosen.singular_values[:3], chosen.kept)
    assert chosen.noise_level == pytest.approx(0.5, rel=0.2)
    assert chosen.correlation >= 1
    assert len(chosen.noise_floor) == len(chosen.mode_errors) == 36
    of_selection = "singular_values kept resolved noise_level correlation noise_floor mode_errors"
    of_result = "data method domain prf prfs hankel classic noise suspects warnings"
    for kind, like, names in (
        (prank.Selection, chosen, f"{of_selection} warning"),
        (prank.Result, result, of_result),
    ):
        fields = {name: getattr(like, name) for name in names.split()}
        for built in (kind(**fields), kind(*fields.values())):
            assert all(getattr(built, name) is value for name, value in fields.items())


def test_warnings_and_errors():
    with pytest.warns(prank.PrankWarning, match="not noise"):
        result = prank.denoise(NOISY, "prf", prf=prank.Rank(1))
    suspect = result.suspects[0]
    assert 0 <= suspect.first < suspect.last <= 300
    assert NOISY[suspect.responses[0]].shape == (301,)
    assert issubclass(prank.PrankWarning, UserWarning)
    with pytest.raises(prank.InputError) as caught:
        prank.denoise([])
    assert isinstance(caught.value, ValueError)


def test_indicators():
    assert prank.consistency(reference=NOISY, other=NOISY) == pytest.approx(1)
    assert prank.cmif(frfs=NOISY.T, axis=0).shape == (6, 301)


def test_datasets_and_channels(tmp_path):
    sensor = prank.Channel(name="wing", node=3, direction=-2, unit="g", quantity=12)
    assert sensor == prank.Channel("wing", 3, -2, "g", 12)
    assert sensor.label == "wing 3-Y"
    hammer = prank.Channel(node=1, direction=3, unit="N", quantity=13)
    fields = {"data": NOISY[:1, :1], "abscissa": HERTZ, "outputs": (sensor,), "inputs": (hammer,)}
    fields |= {"pairs": ((0, 0),), "metadata": {"run": 1}}
    assert prank.Dataset(*fields.values()).metadata == {"run": 1}
    prank.write(path=tmp_path / "a.npz", dataset=prank.Dataset(**fields))
    dataset = prank.read(path=tmp_path / "a.npz")
    assert all(np.array_equal(getattr(dataset, name), fields[name]) for name in fields)
    assert dataset.labels == (dataset.label(output=0, input=0),) == ("wing 3-Y / 1+Z",)
    assert dataset.units == (dataset.unit(output=0, input=0),) == ("g/N",)
    assert (dataset.is_frf, dataset.step, dataset.axis_title) == (True, 1, "Frequency [Hz]")
    assert np.array_equal(dataset.hertz, HERTZ)
    assert prank.denoise(dataset, "hankel").data.shape == (1, 1, 301)
    part = dataclasses.replace(dataset, data=dataset.data[..., 5:9], abscissa=HERTZ[5:9])
    for suffix in ("npz", "mat", "uff", "unv", "csv", "tsv", "txt"):
        prank.write(str(tmp_path / f"b.{suffix}"), part)
        assert np.allclose(prank.read([tmp_path / f"b.{suffix}"]).data, part.data)


def test_denoise_file(tmp_path):
    np.save(tmp_path / "in.npy", NOISY)
    options = {"domain": "time", "prf": prank.Rank(3), "hankel": prank.E15(), "window": 200}
    paths = {"source": tmp_path / "in.npy", "target": tmp_path / "out.npy"}
    result = prank.denoise_file(**paths, method="ph", memory_gb=1, threads=1, **options)
    assert np.allclose(result.data, prank.denoise(NOISY, "ph", **options).data)


@pytest.fixture
def cases(tmp_path, monkeypatch):
    """A file, the options to read it, and the first response with its first two lines."""
    monkeypatch.chdir(tmp_path)
    frf, signal = NOISY[0, 0], decays()[0, 0]
    savemat("two.mat", {"a": NOISY[1].T, "b": NOISY[0].T})
    polar = {"magnitude-phase": np.abs(frf), "db-phase": 20 * np.log10(np.abs(frf))}
    for name, size in polar.items():
        np.savetxt(f"{name}.txt", np.c_[HERTZ, size, np.angle(frf, deg="db" in name)])
    np.savetxt("parts.txt", np.c_[HERTZ, frf.real, frf.imag])
    np.savetxt("hit.txt", np.c_[np.arange(600) / 600, signal, np.arange(600) == 4])
    prank.write("set.uff", prank.Dataset(NOISY[:2, :1], HERTZ, metadata={"titles": ["H1", "H2"]}))
    hit = np.fft.rfft(np.roll(signal, -4))
    return [
        ("two.mat", {"variable": "b", "axis": 0, "step": 2, "start": 10}, frf, [10, 12]),
        ("two.mat", {"variable": "b", "rate": 1200}, frf, [0, 2]),
        ("magnitude-phase.txt", {"columns": "magnitude-phase", "phase": "rad"}, frf, [0, 1]),
        ("db-phase.txt", {"columns": "db-phase", "phase": "deg"}, frf, [0, 1]),
        ("parts.txt", {"columns": "real-imag"}, frf, [0, 1]),
        ("hit.txt", {"columns": "time", "force": 2}, hit, [0, 1]),
        ("hit.txt", {"columns": "time", "force": "none"}, signal, [0, 1 / 600]),
        ("set.uff", {"match": "H2", "ignore_dofs": True}, NOISY[1, 0], [0, 1]),
    ]


def command(*words):
    (script,) = entry_points(group="console_scripts", name="prank")
    done = CliRunner().invoke(script.load(), list(map(str, words)))
    assert done.exit_code == 0, done.output
    return done.output


def test_reading_options_as_keywords_and_as_flags(cases):
    for name, options, first, lines in cases:
        dataset = prank.read(name, **options)
        assert np.allclose(dataset.data[0, 0], first)
        assert np.allclose(dataset.abscissa[:2], lines)
        flags = [
            f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}")
            for key, value in options.items()
        ]
        assert f"× {len(first)} " in command("info", name, *flags)
        command("filter", name, *flags, "-o", "out.npz", "-m", "prf", "--prf", "threshold:0")
        assert np.allclose(prank.read("out.npz").data, dataset.data)


def test_the_other_flags(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prank.write("in.npz", prank.Dataset(NOISY, HERTZ))
    flags = "--output a.npz --method ph --domain time --prf rank:3 --hankel e15:0.05 --band 10 250 "
    flags += "--plot a.png --reciprocal --solver fast --window 100 --threads 1"
    command("filter", "in.npz", *flags.split())
    ranks = {"prf": prank.Rank(3), "hankel": prank.E15(0.05)}
    expected = prank.denoise(NOISY[..., 10:251], "ph", window=100, reciprocal=True, **ranks)
    stored = prank.read("a.npz")
    assert np.allclose(stored.data, expected.data)
    assert {"settings", "warnings", "provenance"} <= set(stored.metadata)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    for rule, plot in (("2", "b.pdf"), ("relative:0.1:cumulative", "b.svg")):
        flags = ["-m", "classic", "--classic", rule, "--solver", "dense", "--plot", plot]
        assert "classic stage" in command("filter", "in.npz", "-o", "b.uff", *flags)
    np.save("in.npy", NOISY)
    command("filter", "in.npy", "-o", "out.npy", "--memory", 1)
    assert np.allclose(np.load("out.npy"), prank.denoise(NOISY).data)
    command("init", "study")
    assert (tmp_path / "study/Snakefile").exists()
    assert "version" in command("--version")
    assert command("-h") == command("--help")


def test_what_release_d35ac78_added(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = prank.denoise(NOISY, "adaptive")
    known = {"coherence": np.ones(301), "force_spectrum": np.ones(301)}
    dataset = prank.Dataset(NOISY, HERTZ, uncertainty=result.uncertainty, **known)
    page = prank.view(dataset, result, title="a title")
    page.save("a.html")
    assert "a title" in page.html
    prank.write("in.npz", dataset)
    flags = "-o a.npz -m adaptive --uncertainty errors.uff --plot b.html"
    assert "Verdict" in command("filter", "in.npz", *flags.split())
    command("convert", "a.npz", "-o", "a.mat")
    assert prank.read("a.mat").uncertainty.shape == NOISY.shape


AGAIN = prank.Dataset(with_noise(TRUTH, seed=2), HERTZ)
SHAPES = np.random.default_rng(0).normal(size=(4, 3))


@pytest.fixture
def square(tmp_path, monkeypatch):
    """A receptance with modes at 90, 170 and 250 Hz, whose outputs are its inputs. Also in.npz."""
    monkeypatch.chdir(tmp_path)
    natural, omega = 2 * np.pi * np.array([[90], [170], [250]]), 2 * np.pi * HERTZ
    poles = 1 / (natural**2 - omega**2 + 0.02j * natural * omega)
    frfs = np.einsum("om,im,mk->oik", SHAPES, SHAPES, poles)
    outputs, inputs = (
        tuple(prank.Channel("", node, 3, unit) for node in range(1, 5)) for unit in "mN"
    )
    dataset = prank.Dataset(with_noise(frfs, 1e-7), HERTZ, outputs, inputs)
    prank.write("in.npz", dataset)
    return dataset


def test_the_verdict_of_release_b93b4fd():
    dataset = prank.Dataset(NOISY, HERTZ)
    results = [prank.denoise(dataset, method) for method in ("hip", "adaptive", "hip")]
    for repeat in (None, AGAIN):
        verdict = prank.judge(dataset, *results, repeat=repeat)
        assert isinstance(verdict, prank.Verdict)
        assert (verdict.best, verdict.measured) == ("adaptive", repeat is not None)
        assert set(verdict.gains) == {"hip", "adaptive", "hip (run 2)"}
        assert 0 < verdict.gains["adaptive"] <= 1
        assert "adaptive" in str(verdict)
    assert "against the repeat" in prank.view(dataset, results[1], repeat=AGAIN).html


def test_the_attributes_of_release_b93b4fd(tmp_path):
    result = prank.denoise(NOISY.T, "prf", axis=0, prf=prank.Rank(1))
    assert (result.axis, result.settings["prf"]) == (0, prank.Rank(1))
    assert isinstance(result.seconds, float)
    peak = prank.denoise(NOISY, "prf", prf=prank.Rank(1)).suspects[0]
    assert (peak.kind, peak.may_be_spike) == ("lost", False)
    assert peak.first <= peak.line <= peak.last
    assert peak.factor > 1
    for number, (force, response) in enumerate(hammer_hits(4)):
        np.savez(tmp_path / f"hit{number}.npz", force=force, response=response)
    hits = prank.read(sorted(tmp_path.glob("hit*.npz")), rate=1024, band=(10, 400))
    assert hits.halves is not None
    assert (hits.abscissa[0], hits.abscissa[-1]) == (10, 400)
    assert prank.judge(hits, prank.denoise(hits, "adaptive")).measured
    assert prank.Dataset(NOISY, HERTZ, halves=None).halves is None
    np.save(tmp_path / "bare.npy", NOISY)
    assert prank.read(tmp_path / "bare.npy", step=1).metadata["guesses"]


def test_the_modes_of_release_b93b4fd(square, tmp_path):
    found = prank.modes(dataset=square, result=prank.denoise(square, "adaptive"), scaling="mass")
    assert isinstance(found, prank.Modes)
    assert (len(found), found.source, found.scaling) == (3, "adaptive", "mass")
    assert found.frequency == pytest.approx([90, 170, 250], abs=0.5)
    assert found.damping == pytest.approx([0.01] * 3, rel=0.2)
    assert found.frequency_error.shape == found.damping_error.shape == (3,)
    assert (list(found.doubtful), found.reasons) == ([False] * 3, ("",) * 3)
    assert error(np.abs(found.shapes), np.abs(SHAPES)) < 0.1
    assert (len(found.labels), found.synthesis.shape) == (4, square.data.shape)
    assert "Frequency" in str(found)
    for name in ("modes.csv", "modes.uff"):
        found.save(path=name, doubtful=True)
        assert (tmp_path / name).stat().st_size
    options = {"band": (50, 200), "frequencies": [170], "order": 20, "form": "receptance"}
    one = prank.modes(square, scaling="largest", **options)
    assert (len(one), one.source, np.abs(one.shapes).max()) == (1, "raw", pytest.approx(1))


@pytest.mark.parametrize("form", [True, "receptance", "mobility", "accelerance"])
def test_the_passive_option_of_release_b93b4fd(square, form):
    if form is not True:
        power = ["receptance", "mobility", "accelerance"].index(form)
        square = prank.Dataset(square.data * (2j * np.pi * HERTZ) ** power, HERTZ)
        prank.write("in.npz", square)
    passive = prank.denoise(square, "prf", passive=form).data
    assert error(passive.swapaxes(0, 1), passive) < 1e-12
    flags = ["--passive", *["--form", form] * (form is not True)]
    command("filter", "in.npz", "-o", "out.npz", "-m", "prf", *flags)
    assert error(prank.read("out.npz").data, passive) < 1e-9


def test_the_commands_of_release_b93b4fd(square, tmp_path):
    prank.write("again.npz", dataclasses.replace(square, data=with_noise(square.data, 1e-7, 2)))
    flags = "-o clean.npz -m adaptive --repeat again.npz"
    assert "against the repeat" in command("filter", "in.npz", *flags.split())
    command("view", "in.npz", "--result", "clean.npz", "--output", "a.html")
    flags = "--output a.csv --method none --frequency 90 --frequency 250 --doubtful --order 20 "
    flags += "--scaling largest --form receptance --plot a.png"
    command("modes", "in.npz", *flags.split())
    flags = "-o a.uff -m adaptive --scaling mass --plot b.html --band 50 280"
    assert "Frequency" in command("modes", "in.npz", *flags.split())
    for name in ("a.html", "a.csv", "a.png", "a.uff", "b.html"):
        assert (tmp_path / name).stat().st_size
    reading = "match ignore-dofs variable axis step start rate columns phase band force segment"
    for name in ("view", "modes"):
        offered = command(name, "--help").split()
        assert {f"--{each}" for each in (*reading.split(), "taper", "drop-hits")} <= set(offered)
