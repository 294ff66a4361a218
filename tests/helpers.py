"""Test data with a known truth, and a way to run the workflow in a scratch folder."""

import multiprocessing
import subprocess
import sys
from pathlib import Path

import numpy as np
import yaml
from scipy.linalg import hankel

import prank

ROOT = Path(__file__).parents[1]
PAPER_METHODS = ("classic", "prf", "hankel", "ph", "hp", "hip")


def modal_frfs(outputs=4, inputs=3, lines=301, modes=3, seed=0, start=0.0):
    rng = np.random.default_rng(seed)
    omega, natural = np.linspace(start, 1, lines), np.linspace(0.3, 0.85, modes)[:, None]
    poles = 1 / (natural**2 - omega**2 + 0.02j * natural * omega)
    shapes = rng.normal(size=(outputs, modes)), rng.normal(size=(inputs, modes))
    return np.einsum("om,im,mk->oik", *shapes, poles)


def with_noise(data, level=0.5, seed=1):
    real, imaginary = level * np.random.default_rng(seed).normal(size=(2, *data.shape))
    return data + real + 1j * imaginary if np.iscomplexobj(data) else data + real


def unit_noise(*shape, seed=1):
    return with_noise(np.zeros(shape, complex), 0.5**0.5, seed)


def decays(responses=6, samples=600, seed=0):
    """Three damped sines, so each Hankel matrix has rank 6."""
    time = np.arange(samples)
    modes = np.exp(-0.004 * time) * np.sin(np.outer([0.3, 0.9, 2.0], time))
    return (np.random.default_rng(seed).uniform(1, 2, (responses, 3)) @ modes)[:, None]


def decaying(decibels, responses=4, lines=1500, seed=5):
    """FRFs of unit rms, whose diffuse impulse responses fall by so much within the record."""
    lags = unit_noise(responses, lines, seed=seed) * np.geomspace(1, 10 ** (-decibels / 20), lines)
    return np.fft.fft(lags / np.linalg.norm(lags, axis=1, keepdims=True))


def hammer_hits(count, samples=2048):
    """(hits, 2, samples): a force, and a response with noise of its own in each hit."""
    force = np.roll(np.eye(1, samples)[0], 20)
    response = np.roll(decays(1, samples)[0, 0], 20)
    return np.array([[force, with_noise(response, 0.05, seed)] for seed in range(count)])


def truncated(matrix, rank):
    left, values, right = np.linalg.svd(matrix, full_matrices=False)
    return left[:, :rank] * values[:rank] @ right[:rank]


def textbook_ssa(series, rank, window):
    flipped = truncated(hankel(series[:window], series[window - 1 :]), rank)[::-1]
    return np.array([flipped.diagonal(k).mean() for k in range(1 - window, flipped.shape[1])])


def selectors(method, **by_stage):
    from prank.denoising import METHODS  # here, so that older releases can import this module

    return {stage: by_stage[stage] for stage in METHODS[method].stages}


def error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def snakemake(folder, config, *arguments, snakefile=ROOT / "Snakefile", check=True, forked=False):
    """With `forked`, the jobs share their imports, which pays from about three jobs on."""
    (folder / "test.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    program = [ROOT / "tests/forked_jobs.py"] if forked and can_fork else ["-m", "snakemake"]
    command = [sys.executable, *program, *arguments, "-s", snakefile, "--cores", "2"]
    done = subprocess.run(
        [*command, "--configfile", "test.yaml"],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert not check or done.returncode == 0, done.stdout
    return done


def write_and_read(path, content, **options):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return prank.read(path, **options)
