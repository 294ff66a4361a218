"""Choose poles from a stabilisation diagram, as pyEMA leaves that to the eye."""

from collections.abc import Sequence

import numpy as np

SAME_POLE = 0.003  # in frequency, or one line if that is more
SAME_MODE = 0.02  # how far a named or true frequency may lie from its pole
MOST_DAMPING = 0.35  # a peak that is broader cannot be told from a background
LSCF_DAMPING = 0.15  # beyond it, the poles that LSCF spends on noise crowd the diagram
STABLE_SHARE = 0.3  # of the model orders


def hertz(poles: np.ndarray) -> np.ndarray:
    return np.abs(poles) / (2 * np.pi)


def damping(poles: np.ndarray) -> np.ndarray:
    return -poles.real / np.abs(poles)


def diagram(poles_by_order: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """Return all plausibly damped poles in one array, and the model order of each."""
    poles = np.concatenate([np.empty(0, complex), *poles_by_order])
    orders = np.array([order for order, each in enumerate(poles_by_order, 1) for _ in each], int)
    plausible = damping(poles) < LSCF_DAMPING
    return poles[plausible], orders[plausible]


def stable_poles(
    poles: np.ndarray, orders: np.ndarray, step: float, share: float = STABLE_SHARE
) -> tuple[np.ndarray, np.ndarray]:
    """Return a pole for each column that at least `share` of the orders have, and its share."""
    frequency, chosen, shares = hertz(poles), [], []
    reach = np.maximum(SAME_POLE * frequency, step)
    near = np.abs(frequency - frequency[:, None]) <= reach[:, None]
    free, needed = np.ones(len(poles), bool), max(share * orders.max(initial=0), 3)
    while free.any():
        column = near[np.where(free, (near & free).sum(axis=1), -1).argmax()] & free
        if len(set(orders[column])) < needed:
            break
        # On clean data LSCF spends its spare orders on undamped poles beside a true one.
        high = {order for order in orders[column] if order >= np.median(orders[column])}
        upper = np.array([min(poles[column & (orders == order)], key=np.real) for order in high])
        # The upper half has the least bias, and its median ignores the odd stray pole.
        chosen.append(np.median(upper.real) + 1j * np.median(upper.imag))
        shares.append(len(set(orders[column])) / orders.max())
        free &= ~near[column].any(axis=0)
    rising = np.argsort(np.abs(chosen))
    return np.array(chosen, complex)[rising], np.array(shares)[rising]


def match(wanted: Sequence[float] | np.ndarray, found: np.ndarray) -> list[int | None]:
    """Give each wanted frequency the index of a found one, or None. No index is used twice."""
    from scipy.optimize import linear_sum_assignment  # here, since it is slow to load

    misses = np.abs(np.divide.outer(found, np.asarray(wanted, float)).T - 1)
    pairs = zip(*linear_sum_assignment(np.where(misses <= SAME_MODE, misses**2, 1)), strict=True)
    own = {k: int(index) for k, index in pairs if misses[k, index] <= SAME_MODE}
    return [own.get(k) for k in range(len(misses))]
