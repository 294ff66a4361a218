"""Our tracking beside pyIDI's Lucas-Kanade at the same points, on simulated films.

pyIDI is handed the frames in memory, the points and the still reference. We read the file and
choose the points too. The light is steady, since flicker would add to pyIDI's error.
"""

import tempfile
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np
import pyMRAW
from measuring import OUTPUT, Case, hardware, measure

import prank
from workflow.scripts.common.tables import write_table
from workflow.scripts.datasets.example_film import FPS, Scene

SCENES = [Scene("plate", reach, flicker=0, frames=2000, seed=40) for reach in (0.04, 3)]
LONGER = 10  # times the first film is played, to show how time and memory grow


def ours(path: Path) -> Callable[[], prank.Dataset]:
    numba.set_num_threads(1)
    return lambda: prank.track(path)


def theirs(path: Path, points: np.ndarray) -> Callable[[], np.ndarray]:
    import pyidi

    numba.set_num_threads(1)
    frames = np.array(pyMRAW.load_video(str(path))[0])
    method = pyidi.LucasKanade(pyidi.VideoReader(frames, str(path.parent)))
    method.set_points(points)
    method.configure(reference_image=(0, 20), verbose=0, show_pbar=False)
    return lambda: method.get_displacements(autosave=False)


def saved(path: Path, frames: np.ndarray) -> Path:
    pyMRAW.save_mraw(frames, str(path), info_dict={"Record Rate(fps)": FPS})
    return path


def row_of(film: str, tracker: str, case: Case, result_mb: float) -> dict:
    row = {"simulated_film": film, "tracker": tracker, "seconds": f"{case.median:.2g}"}
    sizes = {"peak_mb": f"{case.peak_mb:.0f}", "result_mb": f"{result_mb:.0f}"}
    return row | {"speed_up": "", "rms_error_px": ""} | sizes


def main(folder: Path) -> None:
    rows = []
    for scene in SCENES:
        path = saved(folder / "film.cih", frames := np.array(list(scene.film())))
        found = prank.track(path)
        points = np.array(found.metadata["pixels"][::2], int)[:, ::-1]
        truth = np.einsum("mdp,mf->pdf", scene.shapes(*points.T), scene.coordinates())
        motions = found.data.reshape(len(points), 2, -1)[:, ::-1], theirs(path, points)().mT
        errors = [np.sqrt(np.var(each - truth, axis=2).mean()) for each in motions]
        cases = [Case(ours, (path,)), Case(theirs, (path, points))]
        if scene is SCENES[0]:
            cases.append(Case(ours, (saved(folder / "long.cih", np.vstack([frames] * LONGER)),)))
        measure(cases, rounds=5)
        film = f"{len(points)} points, {scene.frames} frames, up to {scene.reach} px"
        size = found.data.nbytes / 1e6
        for tracker, case, error in zip(("ours", "pyIDI"), cases, errors, strict=False):
            row = {
                "speed_up": f"{cases[1].median / case.median:.2g}",
                "rms_error_px": f"{error:.2g}",
            }
            rows.append(row_of(film, tracker, case, size) | row)
        rows += [row_of(f"{LONGER} times as long", "ours", c, LONGER * size) for c in cases[2:]]
    write_table(OUTPUT / "tracking.csv", rows)
    print(hardware(), *(", ".join(row.values()) for row in rows), sep="\n")


if __name__ == "__main__":
    OUTPUT.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
