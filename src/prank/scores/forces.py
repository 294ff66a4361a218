"""How well a set of FRFs tells the forces behind a response, as in transfer path analysis."""

import numpy as np

from ..data import TINY


def force_error(truth: np.ndarray, frfs: np.ndarray) -> float:
    """The relative rms error of the forces H⁺ x, on the median line.

    Both sets are (outputs, inputs, lines). The responses x are the true ones to each force in turn.
    All channels are scaled to one size, so that their units do not matter. It is NaN for time
    signals, and for fewer outputs than inputs.
    """
    outputs, inputs, _ = truth.shape
    if outputs < inputs or not np.iscomplexobj(truth):
        return np.nan
    sizes = np.median(np.abs(truth), axis=2)
    of_outputs = sizes.mean(axis=1, keepdims=True) + TINY
    scales = of_outputs * (sizes / of_outputs).mean(axis=0) + TINY
    true, found = (np.moveaxis(each, 2, 0) / scales for each in (truth, frfs))
    errors = np.linalg.norm(np.linalg.pinv(found) @ true - np.eye(inputs), axis=(1, 2))
    return float(np.median(errors) / np.sqrt(inputs))
