"""A simulated film of a speckled structure before a speckled wall, hit by a hammer.

The shapes are made up: smooth fields in both directions, which belong to no real structure.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image
from scipy import signal
from scipy.ndimage import gaussian_filter, map_coordinates, spline_filter

import prank
from workflow.scripts.common.job import Job, run_job

SHAPE, FPS, HIT = (96, 128), 2000, 60  # pixels; frames per second; the frame of the hit
FINE = 4  # texture samples per pixel
OUTLINES: dict[str, Callable] = {  # the distance in pixels from the edge, which is positive inside
    "frame": lambda y, x: np.maximum(_box(y, x, 52, 26, 34, 11), _box(y, x, 29, 64, 11, 49)),
    "ring": lambda y, x: 10 - np.abs(np.hypot(y - 48, (x - 64) * 0.85) - 27),
    "plate": lambda y, x: _box(y + 0.2 * (x - 64), x, 48, 64, 22, 46),
}


def _box(y: np.ndarray, x: np.ndarray, *box: float) -> np.ndarray:
    """`box` has the middle and then the half sizes, each down and across."""
    return np.minimum(box[2] - np.abs(y - box[0]), box[3] - np.abs(x - box[1]))


@dataclass(frozen=True)
class Scene:
    """The largest motion is `reach` pixels. `noise` is in counts, of 4095."""

    outline: str = "frame"
    reach: float = 0.08
    noise: float = 8
    flicker: float = 0.02  # of the light, at 100 Hz
    frames: int = 1500
    seed: int = 0

    @property
    def hertz(self) -> np.ndarray:
        return np.array([47, 131, 236, 389]) * np.random.default_rng(self.seed).uniform(0.9, 1.1, 4)

    def shapes(self, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        """Return the motion down and right, (modes, 2, *y.shape), at these pixels."""
        phases = np.random.default_rng(self.seed).uniform(0, 2 * np.pi, (4, 2))
        waves = [(0.3, 0.5), (1.1, 0.4), (0.5, 1.5), (1.7, 1.2)]  # half waves over the image
        angles = [np.pi * (a * y / SHAPE[0] + b * x / SHAPE[1]) for a, b in waves]
        return np.array([[np.sin(w + k) for k in p] for w, p in zip(angles, phases, strict=True)])

    def force(self) -> np.ndarray:
        return 40 * np.exp(-0.5 * np.square((np.arange(self.frames) - HIT) / 0.6))

    def coordinates(self) -> np.ndarray:
        """Return each mode's part in the motion, (modes, frames) in pixels."""
        seconds, omega = np.arange(self.frames) / FPS, 2 * np.pi * self.hertz[:, None]
        decays = np.exp(-omega * [[0.025], [0.012], [0.008], [0.006]] * seconds)
        rings = [[1], [0.4], [0.2], [0.1]] * decays * np.sin(omega * seconds)
        parts = signal.fftconvolve(rings, self.force()[None])[:, : self.frames]
        return parts * self.reach / np.abs(parts).sum(axis=0).max()

    def film(self) -> Iterator[np.ndarray]:
        rng, grid = np.random.default_rng(self.seed), np.indices(SHAPE, float)
        grains = gaussian_filter(rng.normal(size=(2, *FINE * np.array(SHAPE))), 5, axes=(1, 2))
        paint, wall = np.tanh(grains / grains.std()) * [[[900]], [[500]]] + [[[2200]], [[1400]]]
        paint, wall, shapes = spline_filter(paint), wall[::FINE, ::FINE], self.shapes(*grid)
        is_near = OUTLINES[self.outline](*grid) > -2 * self.reach - 4
        for number, parts in enumerate(self.coordinates().T):
            field, origin = np.tensordot(parts, shapes, 1), grid[:, is_near]
            for _ in range(1 + (self.reach > 0.01) + 2 * (self.reach > 0.3)):  # where it came from
                moved = [map_coordinates(each, origin, order=1, mode="nearest") for each in field]
                origin = grid[:, is_near] - moved
            cover = (1 + np.tanh(1.2 * OUTLINES[self.outline](*origin))) / 2
            own = map_coordinates(paint, FINE * origin, mode="mirror", prefilter=False)
            image = wall.copy()
            image[is_near] += cover * (own - wall[is_near])
            image *= 1 + self.flicker * np.sin(2 * np.pi * 100 * number / FPS)
            yield (image + self.noise * rng.normal(size=SHAPE)).round().astype("u2")


def main(job: Job) -> None:
    scene = Scene()
    first, *rest = map(Image.fromarray, scene.film())
    first.save(job.outputs["video"], save_all=True, append_images=rest)
    seconds, hammer = np.arange(scene.frames) / FPS, (prank.Channel("hammer", unit="N"),)
    record = prank.Dataset(scene.force()[None, None], seconds, hammer, (prank.Channel(),))
    prank.write(job.outputs["force"], record)


if __name__ == "__main__":
    run_job(main)
