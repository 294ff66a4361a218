"""Every released config key and target works in the folder that `prank init` lays out."""

import re

import numpy as np
import pytest
import yaml
from helpers import ROOT, decays, hammer_hits, modal_frfs, snakemake, with_noise

import prank
from prank.cli.scaffold import lay_out
from prank.io.provenance import sha256
from workflow.scripts.config import settings as config

HERE = ROOT / "tests/promises"

HITS = """
file: [hit0.npz, hit1.npz, hit2.npz]
read: { variable: [records], rate: 2048, force: [1], segment: 2048, taper: none, drop_hits: [3] }
methods: [adaptive]
export: [uff, mat, csv]
modal: { repeats: [model] }
"""
MORE = """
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


def allowed(schema, place=""):
    """The path of each key that a schema knows, and of each of its choices."""
    yield from (f"{place}={choice}" for choice in schema.get("enum", ()))
    yield from allowed(schema["else"], place) if "else" in schema else ()
    inner = {"*": schema.get("additionalProperties"), "[]": schema.get("items")}
    for key, part in (inner | schema.get("properties", {})).items():
        if isinstance(part, dict):
            yield f"{place}/{key}"
            yield from allowed(part, f"{place}/{key}")


@pytest.fixture
def settings(tmp_path, monkeypatch):
    frf = modal_frfs(1, 1)[0, 0]
    np.savez(tmp_path / "frfs.npz", H=with_noise(frf))
    np.savetxt(tmp_path / "truth.txt", np.c_[np.arange(301), np.abs(frf), np.angle(frf)])
    np.save(tmp_path / "points.npy", with_noise(decays()[:, 0], 0.1))
    (tmp_path / "points.cih").touch()
    monkeypatch.setenv("PRANK_DATA", str(tmp_path))
    entries = yaml.safe_load((HERE / "every_key.yaml").read_bytes())
    entries["downloads"]["frfs.npz"]["sha256"] = sha256(tmp_path / "frfs.npz")
    hits = hammer_hits(3)
    for number, hit in enumerate(hits):
        np.savez(tmp_path / f"hit{number}.npz", records=hit)
    entries["datasets"]["hits"] = yaml.safe_load(HITS)
    added = yaml.safe_load(MORE)
    entries["studies"].append("substructuring")
    entries["substructuring"] = added["substructuring"]
    entries["robustness"] |= {"records": added["records"], "draws": 8}
    entries["datasets"]["model"] |= added["model"]
    entries["datasets"]["model"]["modal"] |= added["modal"]
    return entries


def test_every_config_key_and_choice_is_still_accepted():
    promised = set((HERE / "config_keys.txt").read_text().split())
    assert len(promised) > 200
    assert not promised - set(allowed(config.schema_of(config.load({}))))


def test_every_rule_and_notebook_runs_in_a_new_folder(tmp_path, settings):
    lay_out(tmp_path)
    there = {"snakefile": "Snakefile"}
    targets = ["all", "results/examples/plate.uff", "results/model/figures/adaptive_steps.png"]
    log = snakemake(tmp_path, settings, *targets, "archive", forked=True, **there).stdout
    for name in (*settings["studies"], *settings["datasets"]):
        assert "<img" in (tmp_path / f"results/{name}/report.html").read_text("utf-8")
    assert prank.read(tmp_path / "results/model/prf_part.npz").abscissa[-1] == 30
    modes = (tmp_path / "results/model/modes.csv").read_text()
    assert modes.startswith("route,mode,frequency_hz,damping,mac")
    assert not [path for path in tmp_path.rglob("*.pdf") if b"/Type3" in path.read_bytes()]

    # The two rules left can only be seen to fail: here is no manual, and a file is missing.
    lost = {"datasets": {"lost": "lost.uff"}}
    failed = snakemake(tmp_path, lost, "lost", "docs", check=False, **there).stdout
    assert "lost.uff: No such file" in failed
    assert "Traceback" not in failed
    ours = [path for path in ROOT.glob("workflow/rules/**/*.smk") if path.stem != "experiments"]
    rules = re.findall(r"^rule (\w+):", "".join(path.read_text() for path in ours), re.MULTILINE)
    ran = re.findall(r"rule (\w+):", log + failed)
    assert set(rules) - set(ran) <= {"mirror_frfs", "example_film", *config.BUILT_IN}
