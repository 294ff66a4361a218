"""The nearest FRFs that are reciprocal and passive, line by line.

The mobility matrix Y of a structure is symmetric, and Re Y has no negative eigenvalue. The truth
lies in that convex set, so the step to its nearest point cannot raise the error in the norm that
is used. The result need not be causal.
"""

import numpy as np
from scipy import fft

from ...data import Dataset
from ...errors import InputError
from .block import MobilityBlock

ROUNDING = 1e-6  # of the largest entry on a line; single precision leaves such eigenvalues


def make_passive(block: MobilityBlock, data: np.ndarray, causal: bool = False) -> np.ndarray:
    """Return `data` (outputs, inputs, lines) with its `block` replaced by `nearest_passive`."""
    return block.placed(data, nearest_passive(block.taken(data), block.variance, causal))


def nearest_passive(mobility: np.ndarray, variance: np.ndarray, causal: bool = False) -> np.ndarray:
    """Mend a `mobility` (DoFs, DoFs, lines), whose noise has a `variance` of that shape.

    The less noisy of two twins counts more. Set `causal` if the errors are sums of resonances, so
    that their real and imaginary parts belong together.
    """
    share = 1 / (1 + variance / variance.swapaxes(0, 1))
    # A scale for each DoF evens out the noise, and keeps the signs of the eigenvalues.
    logs = np.log(share * variance) / 2
    scales = np.exp(logs.mean(axis=1) - logs.mean(axis=(0, 1)) / 2)
    both = scales[:, None] * scales
    even = mobility * (share / both)
    even = even + even.swapaxes(0, 1)
    values, vectors = np.linalg.eigh(np.moveaxis(even.real, 2, 0))
    # Errors push the eigenvalues both ways, so those as small as the lowest are errors too.
    limit = np.maximum(-values[:, :1], 0) if causal else 0
    errors = (vectors * np.where(values < limit, values, 0)[:, None]) @ vectors.mT
    even.real -= np.moveaxis(errors, 0, 2)
    if causal:
        rows, columns = np.triu_indices(len(even))
        mended = even.imag[rows, columns] - _imaginary_part(errors[:, rows, columns].T)
        even.imag[rows, columns] = even.imag[columns, rows] = mended
    even *= both
    return even


def _imaginary_part(real: np.ndarray) -> np.ndarray:
    """Return the imaginary part of causal spectra from their `real` part (responses, lines)."""
    length = fft.next_fast_len(2 * real.shape[1], real=True)
    return fft.irfft(1j * fft.rfft(real, length), length)[:, : real.shape[1]]


def passive_share(dataset: Dataset, data: np.ndarray) -> float | None:
    """Return the share of lines above 0 Hz on which the matrix is passive; None without one."""
    try:
        block = MobilityBlock.of(dataset)
    except InputError:
        return None
    if len(block.labels) < 2:
        return None
    mobility = np.moveaxis(block.taken(data)[..., dataset.abscissa > 0], 2, 0)
    scales = np.sqrt(np.abs(mobility.diagonal(axis1=1, axis2=2)).mean(axis=0))
    mobility = mobility / (np.outer(scales, scales) + np.finfo(float).tiny)
    lowest = np.linalg.eigvalsh((mobility + mobility.conj().mT) / 2)[:, 0]
    return float(np.mean(lowest >= -ROUNDING * np.abs(mobility).max(axis=(1, 2))))
