"""Average each FRF with its reciprocal twin before a filter runs, and copy the result back.

The pair then has half the noise's power, so the filter finds weaker modes, and has half as many
responses to fit.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...core import Filter, Plan, Responses
from ..methods import Annotated
from .block import MobilityBlock

SHARE_LINES = 480  # over which the twins' noise is compared; a share that jumps spoils the fit


def with_merged_twins(
    run: Filter, block: MobilityBlock, responses: Responses, plan: Plan
) -> Annotated:
    """Apply `run` to (responses, lines), with each reciprocal pair of the `block` as one FRF."""
    merged, kept = merge_twins(block)
    filtered = Annotated.of(run(merged.reshape(responses.shape), plan))
    clean, errors = filtered.data[:].reshape(merged.shape), filtered.uncertainty
    # A receptance at 0 Hz has no mobility to be rebuilt from, so there it stays raw.
    base = np.where(merged.any(axis=2, keepdims=True), clean, block.raw)
    if errors is not None:
        errors, sizes = errors.reshape(merged.shape), np.abs(block.factors)  # they have no sign
        own = replace(kept, factors=sizes).taken(errors)
        errors = replace(block, factors=sizes).placed(errors, own)
    return replace(
        filtered, data=block.placed(base, kept.taken(clean)), uncertainty=errors, noise=None
    )


def merge_twins(block: MobilityBlock) -> tuple[np.ndarray, MobilityBlock]:
    """Put each pair's mean into its quieter twin, and zeros into the other.

    The quieter one also counts more, whatever the units and the order. Returns the data (outputs,
    inputs, lines), and the block in which only those twins count as measured.
    """
    levels = np.log(block.variance)
    odds = uniform_filter1d(levels - levels.swapaxes(0, 1), SHARE_LINES)
    share = (1 - np.tanh(odds / 2)) / 2  # 1 / (1 + the ratio of the variances)
    mean = block.mobility * share
    quieter = np.triu(odds.mean(axis=2) <= 0)
    quieter |= np.tril(~quieter.T, -1)
    holds = block.measured & (quieter | ~block.measured.T)
    merged = block.placed(block.raw, mean + mean.swapaxes(0, 1))
    rows, columns = np.nonzero(~holds)
    merged[block.outputs[rows], block.inputs[columns]] = 0
    return merged, replace(block, measured=holds)
