"""Noisy full-field FRFs of any size."""

import numpy as np

from prank.models import add_noise, superpose

MODES_HZ = np.array([20, 30, 319, 879, 1724, 2850, 4257])


def beam_frfs(responses: int, lines: int, seed: int = 0) -> np.ndarray:
    """Seven modes with cosine shapes up to 5 kHz; the highest is near the noise."""
    shapes = np.cos(np.pi * np.outer(np.linspace(0, 1, responses), np.arange(len(MODES_HZ))))
    damping, omega = np.where(MODES_HZ < 100, 0.1, 0.002), np.linspace(0, 1e4 * np.pi, lines)
    frfs = superpose(shapes, shapes[:1], 2 * np.pi * MODES_HZ, damping, omega)
    return add_noise(frfs, seed, a=0, b=3e-7, c=0, d=3e-7)
