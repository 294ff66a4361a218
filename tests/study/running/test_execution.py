"""The workflow on other executors, as a module, and when a run is cut short."""

import json
import os
import re
import resource
import signal
import subprocess
import sys
import time

import pytest
import yaml
from helpers import ROOT, snakemake
from same_results import assert_same

import prank
from prank.cli.scaffold import lay_out
from prank.io.provenance import sha256

pytestmark = pytest.mark.slow
SMALL = yaml.safe_load((ROOT / "tests/small.yaml").read_text())
FILTERED = ["results/small/hip.npz", "results/small/adaptive.npz"]
COMMAND = [sys.executable, "-m", "snakemake", *FILTERED, "-s", ROOT / "Snakefile"]
COMMAND += ["--configfile", ROOT / "tests/small.yaml"]


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    folder = tmp_path_factory.mktemp("local")
    subprocess.run([*COMMAND, "--cores", "1"], cwd=folder, check=True)
    return folder


def test_a_result_records_how_it_was_made(local):
    model, synthesis, filtering = prank.read(local / FILTERED[0]).metadata["provenance"]
    assert model["settings"]["system"] == SMALL["datasets"]["small"]["system"]
    assert synthesis["settings"]["seed"] == 3
    assert filtering["sha256"] == {"noisy.npz": sha256(local / "results/small/noisy.npz")}
    assert {"prank-frf", "commit", "numpy", "scipy", "python"} <= set(filtering["versions"])
    assert FILTERED[0] in json.loads((local / "results/small/logs/hip.json").read_text())["outputs"]


def test_the_generic_cluster_executor_gives_the_same(local, tmp_path):
    (tmp_path / "submit.sh").write_text('echo "$1" >> submitted\nbash "$1" >&2\necho $$\n')
    cluster = ["--executor", "cluster-generic", "--cluster-generic-submit-cmd", "bash submit.sh"]
    snakemake(
        tmp_path, SMALL, *FILTERED, *cluster, "--jobs", "2", "--seconds-between-status-checks", "1"
    )
    assert len((tmp_path / "submitted").read_text().splitlines()) == 4
    assert_same(local, tmp_path)


def test_another_snakefile_imports_a_study_folder(local, tmp_path):
    lay_out(tmp_path / "study")
    (tmp_path / "Snakefile").write_text(
        "module prank:\n    snakefile: 'study/Snakefile'\n    config: config['prank']\n"
        "    prefix: 'sub'\n\nuse rule * from prank as prank_*\n"
    )
    snakemake(tmp_path, {"prank": SMALL}, "prank_small", snakefile="Snakefile")
    assert_same(local, tmp_path / "sub")
    assert "simulated" in (tmp_path / "sub/results/small/report.html").read_text()
    targets = [f"prank_{name}" for name in ("archive", "four_dof", "camera", "robustness")]
    snakemake(tmp_path, {"prank": SMALL}, *targets, "--dry-run", snakefile="Snakefile")


def test_the_next_run_completes_a_killed_one(local, tmp_path):
    with subprocess.Popen(COMMAND, cwd=tmp_path, start_new_session=True) as run:
        while run.poll() is None and not list(tmp_path.glob("results/small/stages/.partial*")):
            time.sleep(0.002)
        os.killpg(run.pid, signal.SIGKILL)
    assert list(tmp_path.glob(".snakemake/locks/*"))
    assert not all((tmp_path / name).exists() for name in FILTERED)
    subprocess.run(COMMAND, cwd=tmp_path, check=True)
    assert_same(local, tmp_path)
    assert not list(tmp_path.rglob(".partial*"))


def test_the_next_run_completes_one_that_could_not_write(local, tmp_path):
    def like_a_full_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    failed = subprocess.run(
        COMMAND, cwd=tmp_path, preexec_fn=like_a_full_disk, capture_output=True, text=True
    )
    assert "File too large" in failed.stderr
    assert "Traceback" not in failed.stderr
    assert not list(tmp_path.rglob("*.npz"))
    subprocess.run(COMMAND, cwd=tmp_path, check=True)
    assert_same(local, tmp_path)


@pytest.mark.parametrize("flag", ["--profile", "--workflow-profile"])
def test_the_slurm_profile_serves_every_rule_and_takes_a_change(tmp_path, flag):
    command = [*COMMAND, flag, ROOT / "workflow/profiles/slurm", "--dry-run"]
    command += ["--set-resources", "filter_dataset:mem_mb=32000"]
    command += ["--set-threads", "filter_dataset=300"]
    plan = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout
    jobs = re.findall(r"^rule (\w+):\n((?:    .*\n)+)", plan, re.MULTILINE)
    assert {rule for rule, _ in jobs} == {"filter_dataset", "own_system", "source_without_noise"}
    for rule, facts in jobs:
        changed = rule == "filter_dataset"
        assert "runtime=60" in facts
        assert f"mem_mb={32000 if changed else 4000}" in facts
        assert ("threads: 300" in facts) == changed
