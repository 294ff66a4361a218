"""`adaptive` against what a user would pick instead, on measured FRFs with added noise.

Each rival gets the order that leaves the least error. No user could do that, since it takes the
FRFs from before the noise was added. `make bench-rivals` runs this in the peers' environment.
"""

import multiprocessing
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from measured import DATA, measured_sets
from measuring import OUTPUT, Case, hardware, measure
from speed import Call, rounded
from threadpoolctl import threadpool_limits

import prank
from prank.data import spread_rows
from prank.modal import band_of, diagram, lscf, lsfd, stable_poles
from prank.scores import noise_left, with_known_noise
from workflow.scripts.common.tables import write_table

ORDERS = (8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256)  # pairs of poles
PATIENCE = 2  # the search ends after so many orders that brought no gain
ALWAYS_TRIED = 96  # but not before this order, since the error falls unevenly at first
ITERATIONS = 10  # of vector fitting; in noise it never meets its own tolerance
MOST_RESPONSES = 16  # vector fitting needs gigabytes for more, and always a square number
SEARCHES = 2  # for the best order, side by side; each can take those gigabytes

Fit = Callable[[prank.Dataset, int], np.ndarray]


def adaptive(noisy: prank.Dataset, order: int) -> np.ndarray:
    """It has no order to set."""
    return prank.denoise(noisy, "adaptive").data


def vector_fit(noisy: prank.Dataset, order: int) -> np.ndarray:
    from skrf import Network
    from skrf.vectorFitting import VectorFitting

    hertz, ports = noisy.abscissa, round(np.sqrt(len(noisy.pairs)))
    matrices = noisy.data.reshape(ports, ports, -1).transpose(2, 0, 1)
    model = VectorFitting(Network(f=hertz, f_unit="Hz", s=matrices))
    model.max_iterations = ITERATIONS
    # The term that rises with the frequency also spares us a slow test of electrical passivity.
    model.vector_fit(2, order, fit_proportional=True, enforce_dc=False)
    fits = [model.get_model_response(*pair, hertz) for pair in np.ndindex(ports, ports)]
    return np.reshape(fits, noisy.data.shape)


def synthesis_from(noisy: prank.Dataset, poles: np.ndarray) -> np.ndarray:
    """The first and the last line, which pyEMA cannot fit, stay as they were."""
    fit = lsfd(noisy, poles, band_of(noisy))[2]
    fit[..., [0, -1]] = noisy.data[..., [0, -1]]
    return fit


def stable_synthesis(noisy: prank.Dataset, order: int) -> np.ndarray:
    poles = stable_poles(*diagram(lscf(noisy, band_of(noisy), order)), noisy.step)[0]
    return synthesis_from(noisy, poles)


def full_synthesis(noisy: prank.Dataset, order: int) -> np.ndarray:
    return synthesis_from(noisy, lscf(noisy, band_of(noisy), order)[-1])


FITS: dict[str, Fit] = {
    "adaptive": adaptive,
    "vector fitting": vector_fit,
    "pyEMA, stable poles": stable_synthesis,
    "pyEMA, all poles": full_synthesis,
}


def best_order(method: str, noisy: prank.Dataset, clean: np.ndarray) -> tuple[int, float]:
    """The order, and the share of the added noise that it leaves."""
    warnings.simplefilter("ignore")
    threadpool_limits(1)
    fit, left = FITS[method], []
    for order in ORDERS[:1] if fit is adaptive else ORDERS:
        left.append(noise_left(noisy.data, fit(noisy, order), clean))
        print(f"{noisy.data.shape}, {method}, order {order}: {left[-1]:.3f}", flush=True)
        if len(left) - np.argmin(left) > PATIENCE and order >= ALWAYS_TRIED:
            break
    return ORDERS[np.argmin(left)], min(left)


def timed(name: str, noisy: prank.Dataset, order: int) -> Call:
    FITS[name](noisy, ORDERS[0])  # loads the package
    return lambda: FITS[name](noisy, order)


def main() -> None:
    warnings.simplefilter("ignore")
    searches = []
    with ProcessPoolExecutor(SEARCHES, multiprocessing.get_context("spawn")) as pool:
        for name, whole in measured_sets(DATA):
            responses = whole.data.reshape(-1, 1, len(whole.abscissa))
            clean = responses[spread_rows(len(responses), MOST_RESPONSES)]
            noisy = prank.Dataset(with_known_noise(clean, 0), whole.abscissa)
            label = f"{name}, {len(clean)} × {clean.shape[2]}"
            for method in FITS:
                search = pool.submit(best_order, method, noisy, clean)
                searches.append((label, method, noisy, search))
    rows = []
    for label, method, noisy, search in searches:  # timed only now, when nothing else runs
        order, left = search.result()
        measure([case := Case(timed, (method, noisy, order))], rounds=1)
        rows.append(
            {
                "set": label,
                "method": method,
                "best_order": "" if method == "adaptive" else order,
                "added_noise_left": f"{left:.3f}",
                "seconds": rounded(case.median),
            }
        )
    OUTPUT.mkdir(parents=True, exist_ok=True)
    write_table(OUTPUT / "rivals.csv", rows)
    print((OUTPUT / "rivals.csv").read_text("utf-8"), hardware(), sep="\n")


if __name__ == "__main__":
    main()
