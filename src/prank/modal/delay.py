"""A delay between the force and all responses, as a laser or a filter adds."""

import numpy as np
from scipy import fft

from ..data import ORDERS_OF, TINY, power
from ..poles import FitData, background, strongest
from .found import FoundModes
from .synthesis import smooth_terms

COMBINATIONS, FINE = 4, 8  # of the responses; and trial delays in each step of the lags
LONGEST = 0.1  # of the record
NARROW = 0.1  # the damping up to which a mode takes part; a broader pole may stand in for a delay
BLUR, REAL = 2.5, 0.9  # lags; and the mean cosine of twice the phase of real modes
GAINS = 0.25, 1.1  # of the median misfit a delay may leave; the more if it makes the modes real
LEAST_TURN = 1  # radians over the band; the residues take up less


def further_delay(found: FoundModes) -> float:
    """Return the seconds by which an advance of the FRFs lets their modes fit far better, or 0.

    For a fixed basis, one FFT gives the fitted energy at all delays.
    """
    poles = np.unique(found.poles[found.damping < NARROW])
    if found.model is None or len(poles) == 0 or "decay_start_s" in found.dataset.metadata:
        return 0
    check, line = found.model.check, 2 * np.pi * found.dataset.step
    values = strongest(check.raw * check.weights, COMBINATIONS)
    record = check.survey.noise.record / check.survey.padded
    target = FitData(values, check.weights, check.omega / line, record=record)
    smooth = smooth_terms(check.omega, check.omega[0]) * check.weights
    rows = np.vstack([target.terms(poles / line), smooth])
    rows *= check.omega ** ORDERS_OF[found.model.form]
    # Without terms for the step at the record's end, that would pass for the start.
    rows = np.vstack([rows, background(target.lines, 0, record) * check.weights])
    basis = np.linalg.qr(rows.T)[0].T.conj().astype(np.complex64)
    size = fft.next_fast_len(FINE * len(check.omega))
    fitted = np.zeros(size) + sum(
        power(fft.ifft(basis * each, size, norm="forward")).sum(axis=0)
        for each in values.astype(np.complex64)
    )
    lags = fft.fftfreq(size)
    lag, gain = lags[np.where(np.abs(lags) < LONGEST, fitted, 0).argmax()], GAINS[0]
    # The smooth terms can stand in for a few lags. Within those, real shapes tell the delay.
    near = lag + np.linspace(-BLUR, BLUR, 2001) / len(check.omega)
    squares = (found.residues**2).sum(axis=0) / (power(found.residues).sum(axis=0) + TINY)
    turns = np.exp(4j * np.pi * np.outer(near, found.poles.imag / line))
    if len(poles) > 3 and (realness := np.abs((turns @ squares).real) / len(squares)).max() > REAL:
        lag, gain = near[realness.argmax()], GAINS[1]
    if 2 * np.pi * abs(lag) * len(check.omega) < LEAST_TURN:
        return 0
    # A delay shows on most lines, and a mode that the model lacks only on a few.
    both = values * np.exp(2j * np.pi * np.outer([0, lag], np.arange(len(check.omega))))[:, None]
    left = power(both - both @ basis.T @ basis.conj()).mean(axis=1)
    before, after = np.median(left / (check.noise.mean(axis=0) * check.weights**2), axis=1)
    return float(lag / found.dataset.step) if after < gain * before else 0
