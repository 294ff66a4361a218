"""`prank.modes` against SDynPy's PolyPy and scikit-rf's vector fitting, on simulated structures.

On each structure a rival gets the order at which it finds most, and then lists the fewest false
modes. No user could do that, since it takes the truth. Only the run at that order is timed.
Times are CPU seconds on one thread. `make bench-modes` runs this in the peers' environment.
"""

import contextlib
import io
import os
import time
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from measuring import OUTPUT, hardware
from structures import KINDS, Structure, simulate
from threadpoolctl import threadpool_limits

import prank
from prank.models import superpose
from workflow.scripts.common.tables import write_table

SEEDS = (2000, 2001)  # the search was developed on lower ones
MOST_DAMPING = 0.35  # as in `prank.modes`; a rival's broader poles do not count as false modes
ITERATIONS = 10  # of vector fitting; in noise it never meets its own tolerance
ROUNDS = 3  # of timing the growth with the size

Found = tuple[np.ndarray, np.ndarray, np.ndarray]  # Hz, dampings, and shapes (outputs, modes)


class Score(NamedTuple):
    found: int
    false: int
    seconds: float


def ours(noisy: prank.Dataset, pairs: int) -> Found:
    """Return the modes that are not doubtful. There is no order to set."""
    modes = prank.modes(noisy)
    sure = ~modes.doubtful
    return modes.frequency[sure], modes.damping[sure], modes.shapes[:, sure]


def polypy(noisy: prank.Dataset, pairs: int) -> Found:
    """Return the poles whose frequency and damping are stable, with shapes by least squares."""
    import sdynpy

    (outputs, inputs, _), hertz = noisy.data.shape, noisy.abscissa[1:]
    sides = (sdynpy.coordinate_array(np.arange(count) + 1, 3) for count in (outputs, inputs))
    kind = sdynpy.data.FunctionTypes.FREQUENCY_RESPONSE_FUNCTION
    frfs = noisy.data[..., 1:]
    data = sdynpy.data_array(kind, hertz, frfs.copy(), sdynpy.coordinate.outer_product(*sides))
    order, model = max(2 * pairs // inputs, 4), sdynpy.PolyPy(data)
    with contextlib.redirect_stdout(io.StringIO()):
        model.compute_poles(np.array([order - 2, order]))
    listed = model.pole_list[0]
    poles = listed["omega"] * (-listed["zeta"] + 1j * np.sqrt(1 - listed["zeta"] ** 2))
    poles, factors = poles[listed["damp_stable"]], listed["Lr_complex"][listed["damp_stable"]]
    # The participation factors tell the shapes of a double mode apart.
    s, column = 2j * np.pi * hertz, poles[:, None, None]
    rows = [factors[..., None] / (s - column), factors.conj()[..., None] / (s - column.conj())]
    rows += [np.eye(inputs)[..., None] * (s / s[-1]) ** power for power in range(-2, 3)]
    terms = np.vstack(rows).reshape(-1, frfs[0].size)
    terms /= np.linalg.norm(terms, axis=1, keepdims=True)
    shapes = np.linalg.lstsq(terms.T, frfs.reshape(outputs, -1).T)[0][: len(poles)].T
    return in_band(noisy, poles, shapes)


def vector_fit(noisy: prank.Dataset, pairs: int) -> Found:
    """Return the poles, each with the first singular vector of its residues as its shape."""
    from skrf import Network
    from skrf.vectorFitting import VectorFitting

    outputs, inputs, lines = noisy.data.shape
    ports = int(np.ceil(np.sqrt(outputs * inputs)))  # it needs a square, so some responses repeat
    matrices = np.resize(noisy.data / np.abs(noisy.data).max(), (ports, ports, lines))
    model = VectorFitting(Network(f=noisy.abscissa, f_unit="Hz", s=matrices.transpose(2, 0, 1)))
    model.max_iterations = ITERATIONS
    model.vector_fit(0, pairs, fit_proportional=True, enforce_dc=False)
    residues = model.residues[: outputs * inputs].T.reshape(-1, outputs, inputs)
    return in_band(noisy, model.poles, np.linalg.svd(residues)[0][:, :, 0].T)


def in_band(noisy: prank.Dataset, poles: np.ndarray, shapes: np.ndarray) -> Found:
    hertz, damping = np.abs(poles) / (2 * np.pi), -poles.real / np.abs(poles)
    kept = (hertz < noisy.abscissa[-1]) & (damping < MOST_DAMPING)
    return hertz[kept], damping[kept], shapes[:, kept]


# Each method, with the numbers of pole pairs that it tries, as multiples of the true number.
METHODS: dict[str, tuple[Callable[[prank.Dataset, int], Found], tuple[float, ...]]] = {
    "prank": (ours, (1,)),
    "PolyPy": (polypy, (1.5, 2, 3, 5, 8, 12)),
    "vector_fitting": (vector_fit, (1, 1.25, 1.5, 2, 3)),
}
MOST_PAIRS = 180


def best_score(method: str, structure: Structure) -> Score:
    """Raise the order until all modes are found, and return the best of the scores."""
    (function, multiples), count, scores = METHODS[method], len(structure.frequency), []
    for pairs in (round(each * count) for each in multiples if each * count <= MOST_PAIRS):
        start = time.process_time()
        modes = function(structure.noisy, pairs)
        seconds, found = time.process_time() - start, structure.matched(*modes)
        scores.append(Score(found, len(modes[0]) - found, seconds))
        if found == count:
            break
    return max(scores, key=lambda each: (each.found, -each.false))


def comparison(kind: str) -> dict[str, str | int]:
    structures = [simulate(kind, seed) for seed in SEEDS]
    row: dict[str, str | int] = {"simulated": kind}
    row["modes"] = sum(len(each.frequency) for each in structures)
    for method in METHODS:
        found, false, seconds = np.sum([best_score(method, each) for each in structures], axis=0)
        row[method] = f"{found:.0f} found, {false:.0f} false, {seconds / len(SEEDS):.2g} s"
    print(row, flush=True)
    return row


def growth() -> list[dict[str, str]]:
    """Time one structure of 20 modes with ten times the lines, and ten times the responses."""
    rng, sizes, datasets = np.random.default_rng(0), [(30, 2001), (30, 20001), (300, 2001)], []
    natural, shapes = 2 * np.pi * np.linspace(50, 950, 20), rng.normal(size=(300, 20))
    for responses, lines in sizes:
        hertz = np.linspace(0, 1000, lines)
        frfs = superpose(
            shapes[:responses], shapes[:1] ** 0, natural, 0.01, 2 * np.pi * hertz, True
        )
        noise = rng.normal(size=(*frfs.shape, 2)) @ [1, 1j]
        datasets.append(prank.Dataset(frfs + 0.02 * np.median(np.abs(frfs)) * noise, hertz))
    seconds = np.empty((ROUNDS, len(sizes)))
    for turn, k in np.ndindex(seconds.shape):
        start = time.process_time()
        prank.modes(datasets[k])
        seconds[turn, k] = time.process_time() - start
    medians = zip(sizes, np.median(seconds, axis=0), strict=True)
    return [{"size": "{} × {}".format(*size), "seconds": f"{each:.2g}"} for size, each in medians]


def main() -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    warnings.simplefilter("ignore")
    for function, _ in METHODS.values():  # loads the packages
        function(simulate("damped", 0).noisy, 12)
    threadpool_limits(1)
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "modes_growth.csv", growth())
    write_table(OUTPUT / "modes.csv", [comparison(kind) for kind in KINDS])
    for name in ("modes.csv", "modes_growth.csv"):
        print((OUTPUT / name).read_text("utf-8"))
    print(hardware())


if __name__ == "__main__":
    main()
