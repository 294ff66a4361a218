"""The nearest FRFs that are reciprocal and passive, line by line.

The mobility matrix Y of a structure is symmetric, and Re Y has no negative eigenvalue. The truth
lies in that convex set, so the step to its nearest point cannot raise the error in the norm that
is used. The result need not be causal.
"""

import numpy as np
from scipy import fft

from ..dataset import Dataset
from ..errors import InputError
from .block import Block, rough_noise

ROUNDING = 1e-6  # of the largest entry on a line; single precision leaves such eigenvalues


def make_passive(block: Block, raw: np.ndarray, data: np.ndarray, method: str) -> np.ndarray:
    """`data` (outputs, inputs, lines), which `method` made of `raw`, with its `block` mended."""
    variance = rough_noise(block.taken(raw))
    return block.placed(data, nearest_passive(block.taken(data), variance, method == "adaptive"))


def nearest_passive(mobility: np.ndarray, variance: np.ndarray, causal: bool = False) -> np.ndarray:
    """Both are (DoFs, DoFs, lines). The less noisy of two twins counts more.

    Set `causal` if the errors are sums of resonances, so that their real and imaginary parts
    belong together.
    """
    twins, twin_variance = mobility.swapaxes(0, 1), variance.swapaxes(0, 1)
    share = twin_variance / (variance + twin_variance)
    # A scale for each DoF evens out the noise, and keeps the signs of the eigenvalues.
    logs = np.log(share * variance) / 2
    scales = np.exp(logs.mean(axis=1) - logs.mean(axis=(0, 1)) / 2)
    both = scales[:, None] * scales
    even = (share * mobility + (1 - share) * twins) / both
    if causal:
        # Errors push the eigenvalues both ways, so those as small as the lowest are errors too.
        even -= _with_imaginary_part(_eigenvalues_below(even.real, of_lowest=1))
    return (even - _eigenvalues_below(even.real, of_lowest=0)) * both


def _eigenvalues_below(matrices: np.ndarray, of_lowest: float) -> np.ndarray:
    """The part of `matrices` (DoFs, DoFs, lines) with the eigenvalues below a limit.

    The limit is `of_lowest` times the size of the most negative one on that line, if there is one.
    """
    values, vectors = np.linalg.eigh(np.moveaxis(matrices, 2, 0))
    small = np.where(values < of_lowest * np.maximum(-values[:, :1], 0), values, 0)
    return np.moveaxis((vectors * small[:, None]) @ vectors.mT, 0, 2)


def _with_imaginary_part(real: np.ndarray) -> np.ndarray:
    """The causal spectra (..., lines) with this real part, by the Hilbert transform."""
    length = fft.next_fast_len(2 * real.shape[-1], real=True)
    hilbert = fft.irfft(1j * fft.rfft(real, length), length)
    return real + 1j * hilbert[..., : real.shape[-1]]


def passive_share(dataset: Dataset, data: np.ndarray) -> float | None:
    """The share of the lines above 0 Hz on which the matrix is passive. None if there is none."""
    try:
        block = Block.of(dataset)
    except InputError:
        return None
    if len(block.labels) < 2:
        return None
    mobility = np.moveaxis(block.taken(data)[..., dataset.abscissa > 0], 2, 0)
    scales = np.sqrt(np.abs(mobility.diagonal(axis1=1, axis2=2)).mean(axis=0))
    mobility = mobility / (np.outer(scales, scales) + np.finfo(float).tiny)
    lowest = np.linalg.eigvalsh((mobility + mobility.conj().mT) / 2)[:, 0]
    return float(np.mean(lowest >= -ROUNDING * np.abs(mobility).max(axis=(1, 2))))
