"""Choose poles from a stabilisation diagram, as pyEMA leaves that to the eye."""

from collections.abc import Sequence

import numpy as np

SAME_POLE = 0.003  # in frequency, or one line if that is more
SAME_MODE = 0.02  # how far a named or true frequency may lie from its pole
MOST_DAMPING = 0.15
STABLE_SHARE = 0.3  # of the model orders


def hertz(poles: np.ndarray) -> np.ndarray:
    return np.abs(poles) / (2 * np.pi)


def damping(poles: np.ndarray) -> np.ndarray:
    return -poles.real / np.abs(poles)


def diagram(poles_by_order: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """All plausibly damped poles, and the model order of each."""
    poles = np.concatenate([np.empty(0, complex), *poles_by_order])
    orders = np.repeat(
        np.arange(len(poles_by_order)) + 1, [len(each) for each in poles_by_order] or 0
    )
    plausible = damping(poles) < MOST_DAMPING
    return poles[plausible], orders[plausible]


def stable_poles(poles: np.ndarray, orders: np.ndarray, step: float) -> np.ndarray:
    """One pole for each column of the diagram that many orders agree on, by rising frequency."""
    frequency, chosen = hertz(poles), []
    reach = np.maximum(SAME_POLE * frequency, step)
    near = np.abs(frequency - frequency[:, None]) <= reach[:, None]
    free, needed = np.ones(len(poles), bool), max(STABLE_SHARE * orders.max(initial=0), 3)
    while free.any():
        column = near[np.where(free, (near & free).sum(axis=1), -1).argmax()] & free
        if len(set(orders[column])) < needed:
            break
        # The upper half has the least bias, and its median ignores the odd stray pole.
        upper = poles[column & (orders >= np.median(orders[column]))]
        chosen.append(np.median(upper.real) + 1j * np.median(upper.imag))
        free &= ~near[column].any(axis=0)
    return np.array(sorted(chosen, key=abs), complex)


def match(wanted: Sequence[float] | np.ndarray, found: np.ndarray) -> list[int | None]:
    """For each wanted frequency the index of its found one, or None. None is used twice."""
    misses = np.abs(np.divide.outer(found, np.asarray(wanted, float)).T - 1)
    return [
        int(row.argmin())
        if row.size and row.min() <= SAME_MODE and misses[:, row.argmin()].argmin() == k
        else None
        for k, row in enumerate(misses)
    ]
