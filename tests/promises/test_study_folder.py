"""A folder from the `prank init` of each release, and that release's config keys."""

import re
import zipfile
from importlib import import_module

import numpy as np
import pytest
import yaml
from helpers import ROOT, decays, hammer_hits, modal_frfs, snakemake, with_noise
from stored_data import RELEASES

import prank
from prank.io.provenance import sha256
from prank_study import config
from prank_study.running.settings import schema_of
from prank_study.steps import MODULES

SCHEMA = "workflow/schemas/config.schema.yaml"
KEYS_OF_D35AC78 = """
file: [hit0.npz, hit1.npz, hit2.npz]
read: { variable: [records], rate: 2048, force: [1], segment: 2048, taper: none, drop_hits: [3] }
methods: [adaptive]
export: [uff, mat, csv]
modal: { repeats: [model] }
"""
KEYS_OF_B93B4FD = """
model: { passive: receptance }
modal: { scaling: largest, doubtful: true, whole_band: true }
records:
  noises: [white, hann]
  systems: { two_responses: { outputs: 2, inputs: 1, modes: 3, damping: 0.02, lines: 401 } }
substructuring:
  first: { size: [0.6, 0.04, 0.02], dashpot: 1.5 }
  second: { size: [0.45, 0.03, 0.015], dashpot: 0.5 }
  angles: [20, 35, 110]
  material: { young: 70.0e+9, poisson: 0.33, density: 2700 }
  elements: [6, 1, 1]
  modes: 24
  damping: 0.004
  step_hz: 10
  max_hz: 2000
  miss: 0.002
  seed: 0
  seeds: 1
  cases: { misplaced_impacts: { noise: 0.02, misplaced: true } }
"""


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def released(release, name):
    with zipfile.ZipFile(release / "study.zip") as archive:
        return yaml.safe_load(archive.read(name))


def allowed(schema, place=""):
    """The path of each key that a schema knows, and of each of its choices."""
    yield from (f"{place}={choice}" for choice in schema.get("enum", ()))
    inner = {"*": schema.get("additionalProperties"), "[]": schema.get("items")}
    for key, part in (inner | schema.get("properties", {})).items():
        if isinstance(part, dict):
            yield f"{place}/{key}"
            yield from allowed(part, f"{place}/{key}")


def keys_in(value):
    if isinstance(value, dict | list):
        yield from value if isinstance(value, dict) else ()
        for inner in value.values() if isinstance(value, dict) else value:
            yield from keys_in(inner)


@pytest.fixture
def settings(release, tmp_path, monkeypatch):
    frf = modal_frfs(1, 1)[0, 0]
    np.savez(tmp_path / "frfs.npz", H=with_noise(frf))
    np.savetxt(tmp_path / "truth.txt", np.c_[np.arange(301), np.abs(frf), np.angle(frf)])
    np.save(tmp_path / "points.npy", with_noise(decays()[:, 0], 0.1))
    (tmp_path / "points.cih").touch()
    monkeypatch.setenv("PRANK_DATA", str(tmp_path))
    entries = yaml.safe_load((RELEASES[0].parent / "every_key.yaml").read_bytes())
    entries["downloads"]["frfs.npz"]["sha256"] = sha256(tmp_path / "frfs.npz")
    if release != RELEASES[0]:
        hits = hammer_hits(3)
        for number, hit in enumerate(hits):
            np.savez(tmp_path / f"hit{number}.npz", records=hit)
        entries["datasets"]["hits"] = yaml.safe_load(KEYS_OF_D35AC78)
    if release not in RELEASES[:2]:
        added = yaml.safe_load(KEYS_OF_B93B4FD)
        entries["studies"].append("substructuring")
        entries["substructuring"] = added["substructuring"]
        entries["robustness"]["records"] = added["records"]
        entries["datasets"]["model"] |= added["model"]
        entries["datasets"]["model"]["modal"] |= added["modal"]
    return entries


def test_every_config_key_and_choice_is_still_accepted(release, settings):
    promised = set(allowed(released(release, SCHEMA)))
    assert not promised - set(allowed(schema_of(ROOT)))
    names = {re.split("[/=]", path)[-1] for path in promised if "=" not in path} - {"*", "[]"}
    assert not names - {*keys_in(settings), *keys_in(released(release, "config/config.yaml"))}
    assert set(settings["datasets"]) < set(config.studies(config.load(settings, ROOT)))


def test_the_modules_and_steps_that_the_folder_names_exist(release):
    with zipfile.ZipFile(release / "study.zip") as archive:
        text = "\n".join(archive.read(name).decode() for name in archive.namelist())
    imports = set(re.findall(r"from prank[\w.]* import [\w, ]+", text))
    names = {}
    exec("\n".join(imports), names)
    assert {"configuration", "run", "clear_stale_locks", "step", "Report"} <= set(names)
    used = set(re.findall(r"\bconfiguration\.(\w+)\(", text))
    assert {"load", "studies"} <= used <= set(dir(names["configuration"]))
    used = set(re.findall(r"\breport\.(\w+)\(", text))
    assert {"figures", "table"} <= used <= set(dir(names["Report"]))
    named = set(re.findall(r'\bstep\("([\w.]+)\.(\w+)"', text))
    assert len(named) >= 31  # as many as the first release has
    for key, function in named:
        assert callable(getattr(import_module(f"prank_study.{MODULES[key]}"), function))


def test_every_rule_and_notebook_of_the_folder_runs(release, tmp_path, settings):
    with zipfile.ZipFile(release / "study.zip") as archive:
        archive.extractall(tmp_path)
    # One small system or case in place of the folder's, which a config file could only add to.
    own = released(release, "config/config.yaml")
    own["robustness"]["systems"] = settings["robustness"]["systems"]
    targets = ["all", "results/examples/plate.uff"]
    if release not in RELEASES[:2]:
        own["robustness"]["records"] = settings["robustness"]["records"]
        own["substructuring"]["cases"] = settings["substructuring"]["cases"]
        targets.append("results/model/figures/adaptive_steps.png")
    (tmp_path / "config/config.yaml").write_text(yaml.safe_dump(own))
    old = {"snakefile": "Snakefile"}
    log = snakemake(tmp_path, settings, *targets, forked=True, **old).stdout
    for name in (*settings["studies"], *settings["datasets"]):
        assert "<img" in (tmp_path / f"results/{name}/report.html").read_text("utf-8")
    assert prank.read(tmp_path / "results/model/prf_part.npz").abscissa[-1] == 30
    modes = (tmp_path / "results/model/modes.csv").read_text()
    assert modes.startswith("route,mode,frequency_hz,damping,mac")

    # The two rules left can only be seen to fail: here is no manual, and a file is missing.
    lost = {"datasets": {"lost": "lost.uff"}}
    failed = snakemake(tmp_path, lost, "lost", "docs", check=False, **old).stdout
    assert "lost.uff: No such file" in failed
    assert "Traceback" not in failed
    rules = "".join(path.read_text() for path in tmp_path.glob("workflow/rules/*.smk"))
    needs_public_data = {"mirror_frfs"}
    ran = set(re.findall(r"rule (\w+):", log + failed))
    assert set(re.findall(r"^rule (\w+):", rules, re.MULTILINE)) <= ran | needs_public_data


@pytest.mark.slow
def test_its_targets_are_still_targets(release, tmp_path, settings):
    with zipfile.ZipFile(release / "study.zip") as archive:
        archive.extractall(tmp_path)
    both = [{"snakefile": "Snakefile"}, {}]
    for listing, pattern in (("--list-rules", r"^[a-z]\w+"), ("--summary", r"^results/\S+")):
        old, new = (
            set(re.findall(pattern, snakemake(tmp_path, settings, listing, **each).stdout, re.M))
            for each in both
        )
        assert len(old) > 30
        assert not old - new
