"""How well a set of FRFs places the anti-resonances of a known truth."""

import numpy as np
import scipy  # it loads its slow `signal` only when that is used


def zero_errors(truth: np.ndarray, frfs: np.ndarray) -> np.ndarray:
    """For each true zero, its distance in lines from the lowest point of its valley in `frfs`.

    A zero is a dip of at least 20 dB, and its valley reaches to the true peaks on both sides.
    """
    lines, errors = truth.shape[-1], []
    for true, found in zip(truth.reshape(-1, lines), frfs.reshape(-1, lines), strict=True):
        level = np.log10(np.maximum(np.abs(true), 1e-300))
        peaks = np.r_[0, scipy.signal.find_peaks(level)[0], lines]
        for zero in scipy.signal.find_peaks(-level, prominence=1)[0]:
            side = np.searchsorted(peaks, zero)
            low, high = peaks[side - 1], peaks[side]
            errors.append(abs(low + np.abs(found[low:high]).argmin() - zero))
    return np.array(errors)
