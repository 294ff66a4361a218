"""Track subsets all over a film, and keep those on the structure.

A first pass gives every subset's motion as if it were small, and keeps that on disk. pyIDI then
follows those that moved further. So the memory holds a few frames, and the result.
"""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import chain, islice
from tempfile import TemporaryFile
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter, maximum_filter

from ..core import allowed_threads, blocks, own_threads
from ..errors import InputError, option, warn
from .choosing import is_moving, is_pure, is_unsaturated, motion_above_noise
from .film import CHUNK_PIXELS, Film, in_chunks
from .large import large_motion
from .subsets import Reference, Subsets

SMALL = 0.1  # pixels, up to which one step of Lucas-Kanade is right to 0.3 %
BORDER = 4  # pixels between a subset and the edge of the image, into which it may move
MOST_POINTS = 5000  # of a grid whose spacing is not given
SMOOTH = 15  # pixels around a change, within which the light is not measured
KEPT_FRAMES = 96  # that show which pixels move


@dataclass
class Liveliest:
    """The frames with the most motion so far, by their number."""

    room: int
    frames: dict[int, np.ndarray] = field(default_factory=dict)
    sizes: np.ndarray = field(default_factory=lambda: np.empty(0))  # of all frames

    def add(self, frames: list[np.ndarray], sizes: np.ndarray) -> None:
        self.frames |= enumerate(frames, len(self.sizes))
        self.sizes = np.append(self.sizes, sizes)
        kept = sorted(self.frames, key=lambda number: -self.sizes[number])[: self.room]
        self.frames = {number: self.frames[number] for number in kept}

    def lit_evenly(self, frames: Iterator[np.ndarray], image: np.ndarray) -> Iterator[np.ndarray]:
        """Scale `frames` to the light of the `image`, as the steadiest pixels tell it."""
        bright = image > np.median(image) / 2
        some = np.array([f / np.median(f[bright] / image[bright]) for f in self.frames.values()])
        changes = maximum_filter(np.square(some - image).mean(axis=0), SMOOTH)
        steady = 1 / (changes + np.quantile(changes, 0.1) + 1e-8 * image.max() ** 2)
        # Smooth weights that fade at the border give the same sum, wherever a pattern has moved.
        weights = (gaussian_filter(steady, 2) * np.outer(*map(np.hanning, image.shape))).ravel()
        weights /= weights @ image.ravel()
        return (frame / (weights @ frame.ravel()) for frame in frames)


@contextmanager
def follow_grid(
    film: Film, table: np.ndarray | None, spacing: int | None, size: int, still_frames: int
) -> Iterator[tuple[Subsets, Iterator[np.ndarray]]]:
    """Yield the subsets, and the motion (2, frames) of each in turn, which stays on disk.

    They lie on a grid, or at the places in a `table` (points, 2), which need not move.
    """
    import h5py  # here, since it is slow to load

    frames = film.frames("Tracking")
    start = list(islice(frames, min(still_frames, max(4 * CHUNK_PIXELS // film.first.size, 2))))
    subsets = _patterned(film, _reference(film, start, size), table, spacing, size)
    lively = Liveliest(int(np.clip(8 * CHUNK_PIXELS // film.first.size, 8, KEPT_FRAMES)))
    with TemporaryFile() as file, h5py.File(file, "w") as scratch:
        with own_threads():
            store = _first_pass(subsets, chain(start, frames), scratch, lively)
        groups = blocks(len(subsets), CHUNK_PIXELS // 64 // store.shape[2] + 1)
        kept = is_moving(
            np.hstack([motion_above_noise(store[k], subsets.deviations[k]) for k in groups])
        )
        is_chosen = table is None and kept.sum() > 1  # one may be chance
        if table is None and not is_chosen:
            warn("Nothing moves by clearly more than the noise, so all patterned parts are kept.")
        kept |= not is_chosen

        reach = np.hstack([np.abs(store[k]).max(axis=(1, 2)) for k in groups])
        is_large = kept & (reach > SMALL + 5 * subsets.deviations)
        sees_both = subsets.ways[:, 1].any(axis=1)
        for kind in (each for each in (is_large & sees_both, is_large & ~sees_both) if each.any()):
            count, image = store.shape[2], subsets.reference.image
            frames = lively.lit_evenly(film.again().frames("Large motion", count), image)
            store[kind] = large_motion(subsets.only(kind), frames, count)

        gaps = (np.isnan(store[k]).any(axis=1) for k in groups)
        lost_in = np.hstack([np.where(k.any(axis=1), k.argmax(axis=1) + 1, 0) for k in gaps])
        kept[kept] = _is_followed(lost_in[kept])
        if is_chosen:
            numbers, some = list(lively.frames), list(lively.frames.values())
            sampled = np.vstack([store[k][..., numbers] for k in groups])
            kept[kept] = is_pure(subsets.only(kept), some, sampled[kept])
            kept[kept] = is_unsaturated(subsets.only(kept), film.first)
        yield subsets.only(kept), chain.from_iterable(store[k][kept[k]] for k in groups)


def _is_followed(lost_in: np.ndarray) -> np.ndarray:
    """Flag the points that stayed in sight. `lost_in` has the frame that lost each, or else 0."""
    if lost := np.count_nonzero(lost_in):
        frame = np.bincount(lost_in[lost_in > 0]).argmax()
        cause = f"{lost} of {len(lost_in)} points were lost or covered, the most in frame {frame}."
        if lost_in.all():
            raise InputError(f"{cause} Try a larger {option('subset')}, or film faster.")
        warn(f"{cause} They are left out.{' Check the others.' if lost > len(lost_in) / 2 else ''}")
    return lost_in == 0


def _reference(film: Film, start: list[np.ndarray], size: int) -> Reference:
    """Average the frames at the `start`, as far as nothing has moved in them."""
    first = film.first.astype(float)
    # The finest detail of a difference is noise. Its kernel has the norm 6, and two frames add.
    fine = np.diff(np.diff(start[1] - first, 2, axis=0), 2, axis=1)
    noise = max(np.abs(fine).mean() * np.sqrt(np.pi) / 12, 1e-4 * np.ptp(first))
    probes = _with_pattern(Subsets(Reference(first, 1, noise), _grid(film, size, size), size))
    count = len(start)
    if len(probes):
        has_moved = SMALL + 5 * probes.deviations < np.abs(probes.small_motion(start)).max(axis=1).T
        count = max(int(np.cumprod(has_moved.mean(axis=1) < 0.02).sum()), 1)
    return Reference(np.mean(start[:count], axis=0, dtype=float), count, noise)


def _patterned(
    film: Film, reference: Reference, table: np.ndarray | None, spacing: int | None, size: int
) -> Subsets:
    if table is None:
        step = spacing or max(2 * size // 3, 1)
        if not spacing:
            area = size**2 * len(_with_pattern(Subsets(reference, _grid(film, size, size), size)))
            step = max(step, int(np.ceil(np.sqrt(area / MOST_POINTS))))
        subsets = _with_pattern(Subsets(reference, _grid(film, step, size), size))
    else:
        reach = size // 2 + 1
        is_inside = np.all((table > reach) & (table < np.subtract(film.first.shape, reach + 1)), 1)
        subsets = _with_pattern(Subsets(reference, table[is_inside], size))
        if 0 < len(subsets) < len(table):
            count = f"{len(table) - len(subsets)} of {len(table)}"
            warn(f"{count} points have no pattern or lie at the border, and are left out.")
    if not len(subsets):
        raise InputError(
            "No point has a pattern that stands clear of the noise. Move the region or the points "
            "onto one, or film with more light."
        )
    return subsets


def _with_pattern(subsets: Subsets) -> Subsets:
    return subsets.only(np.flatnonzero(subsets.ways.any(axis=(1, 2))))


def _grid(film: Film, step: int, size: int) -> np.ndarray:
    """Return the points (points, 2) of a grid in the region, row by row."""
    reach, axes = size // 2 + BORDER, []
    for span, length in zip(film.region, film.first.shape, strict=True):
        low, high = max(span.start, reach), min(span.stop, length - reach)
        axes.append(np.arange(low + (high - 1 - low) % step // 2, high, step))
    return np.stack(np.meshgrid(*axes, indexing="ij"), axis=2).reshape(-1, 2)


def _first_pass(
    subsets: Subsets, frames: Iterator[np.ndarray], scratch: Any, lively: Liveliest
) -> Any:
    """Store the small motion (points, 2, frames). The cores work while the next chunk is read."""
    shape, tiles = (len(subsets), 2), (min(len(subsets), 64), 2, 64)
    store = scratch.create_dataset(
        "motion", (*shape, 0), "f4", maxshape=(*shape, None), chunks=tiles
    )
    waiting: deque[tuple[list[np.ndarray], Future]] = deque()

    def finish() -> None:
        chunk, job = waiting.popleft()
        store.resize(store.shape[2] + len(chunk), axis=2)
        store[..., -len(chunk) :] = motion = job.result()
        lively.add(chunk, np.abs(motion).clip(max=1).sum(axis=(0, 1)))

    subsets.small_motion([subsets.reference.image])  # so that the threads find its matrix built
    with ThreadPoolExecutor(threads := allowed_threads()) as pool:
        for chunk in in_chunks(frames, 8 * subsets.reference.image.size):
            waiting.append((chunk, pool.submit(subsets.small_motion, chunk)))
            if len(waiting) > threads:
                finish()
        while waiting:
            finish()
    return store
