"""The tutorial's file: a simulated test of a simply supported steel plate."""

import numpy as np

import prank
from prank import Channel, Dataset
from prank.models import add_noise, superpose
from workflow.scripts.common.job import Job, run_job

SIZE, THICKNESS, YOUNG, POISSON, DENSITY = np.array([0.6, 0.4]), 0.005, 210e9, 0.3, 7850


def plate(noise: float = 0.15) -> Dataset:
    """Accelerance from 12 points to the first 3 of them, up to 600 Hz."""
    waves = np.array([(m, n) for m in range(1, 9) for n in range(1, 7)])
    rigidity = YOUNG * THICKNESS**3 / (12 * (1 - POISSON**2))
    natural = np.sqrt(rigidity / (DENSITY * THICKNESS)) * np.sum(
        (np.pi * waves / SIZE) ** 2, axis=1
    )
    points = np.random.default_rng(0).uniform(0.1, 0.9, (12, 1, 2))
    shapes = (
        np.sin(np.pi * waves * points).prod(axis=2) * 2 / np.sqrt(DENSITY * THICKNESS * SIZE.prod())
    )
    hertz = np.arange(1201) / 2
    frfs = superpose(shapes, shapes[:3], natural, 0.005, 2 * np.pi * hertz, accelerance=True)
    outputs = tuple(Channel("", k + 1, 3, "m/s2", 12) for k in range(12))
    inputs = tuple(Channel("", k + 1, 3, "N", 13) for k in range(3))
    titles = {"titles": ["Simulated plate"] * 36}
    return Dataset(add_noise(frfs, 0, b=noise, d=noise), hertz, outputs, inputs, metadata=titles)


def main(job: Job) -> None:
    prank.write(job.outputs["file"], plate())


if __name__ == "__main__":
    run_job(main)
