"""Couple two substructures from their FRFs, which inverts them and so needs clean zeros."""

import numpy as np
from scipy.linalg import block_diag

import prank
from prank import Channel, Dataset
from prank.models import add_noise, chain_matrix, couple, receptance
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.tables import spread, write_table
from workflow.scripts.robustness.scoring import METHODS, results_of

SIZES, INTERFACE = (6, 5), 2  # two grounded chains, joined at their last two masses
JOINT = slice(-INTERFACE, None)
OMEGA = np.linspace(0, 2.5, 801)
SEEDS = 10


def chain(size: int, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    masses, springs = rng.uniform(0.7, 1.4, (2, size))
    return np.diag(masses), chain_matrix(0.01 * springs), chain_matrix(springs)


def assembled(first: tuple[np.ndarray, ...], second: tuple[np.ndarray, ...]) -> np.ndarray:
    """The same FRFs from the assembled matrices, as an independent truth."""
    a, b = SIZES
    dofs = np.r_[:a, a : a + b - INTERFACE, a - INTERFACE : a]
    spreading = np.eye(a + b - INTERFACE)[dofs]
    mass, damping, stiffness = (
        spreading.T @ block_diag(*pair) @ spreading for pair in zip(first, second, strict=True)
    )
    return receptance(mass, damping, stiffness, OMEGA)[:a, :a]


def _measured(part: tuple[np.ndarray, ...], rng: np.random.Generator) -> Dataset:
    """With the random noise of the paper's 4-DoF study."""
    frfs = receptance(part[0], part[1], part[2], OMEGA)
    outputs = tuple(Channel(node=k + 1, quantity=8) for k in range(len(frfs)))
    noisy = add_noise(frfs, int(rng.integers(2**32)), a=0.003, b=0.06, c=0.003, d=0.05)
    return Dataset(noisy, OMEGA / (2 * np.pi), outputs)


def main(job: Job) -> None:
    scores: dict[str, list[float]] = {method: [] for method in METHODS}
    for seed in reversed(range(job.settings["seed"], job.settings["seed"] + SEEDS)):
        rng = np.random.default_rng(seed)
        parts = [chain(size, rng) for size in SIZES]
        truth = assembled(*parts)
        curves = {"reference": truth[-1, -1]}
        first, second = (
            {name: each.data for name, each in results_of(_measured(part, rng)).items()}
            for part in parts
        )
        for method in METHODS:
            coupled = couple(first[method], second[method], JOINT)
            scores[method].append(prank.consistency(truth, coupled))
            curves[method] = coupled[-1, -1]
    np.savez(job.outputs["curves"], allow_pickle=False, omega=OMEGA, **curves)
    rows = (
        {"simulated_data": m, "consistency_after_coupling": spread(v)} for m, v in scores.items()
    )
    write_table(job.outputs["table"], rows)


if __name__ == "__main__":
    run_job(main)
