"""Average each FRF with its reciprocal twin before a filter runs, and copy the result back.

The pair then has half the noise's power, so the filter finds weaker modes, and has half as many
responses to fit.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from .block import PATCH, Block

SHARE_PATCHES = 15  # over which the twins' noise is compared; a share that jumps spoils the fit


@dataclass(frozen=True)
class Twins:
    """`data` (outputs, inputs, lines) has each pair's mean in one twin, and zeros in the other.

    `kept` is the block in which only the former count as measured.
    """

    data: np.ndarray
    kept: Block
    whole: Block

    @classmethod
    def merged(cls, block: Block, data: np.ndarray) -> "Twins":
        """The less noisy twin counts more and holds the mean, whatever the units and the order."""
        levels = np.log(block.variance[..., ::PATCH])
        odds = uniform_filter1d(levels - levels.swapaxes(0, 1), SHARE_PATCHES)
        share = (1 - np.tanh(odds / 2)) / 2  # 1 / (1 + the ratio of the variances)
        mean = block.mobility * share.repeat(PATCH, axis=2)[..., : data.shape[2]]
        quieter = np.triu(odds.mean(axis=2) <= 0)
        quieter |= np.tril(~quieter.T, -1)
        holds = block.measured & (quieter | ~block.measured.T)
        merged = block.placed(data, mean + mean.swapaxes(0, 1))
        rows, columns = np.nonzero(~holds)
        merged[block.outputs[rows], block.inputs[columns]] = 0
        return cls(merged, replace(block, measured=holds), block)

    def restored(self, filtered: np.ndarray) -> np.ndarray:
        """The `filtered` data (outputs, inputs, lines), with both twins of each pair again."""
        # A receptance at 0 Hz has no mobility to be rebuilt from, so there it stays raw.
        base = np.where(self.data.any(axis=2, keepdims=True), filtered, self.whole.raw)
        return self.whole.placed(base, self.kept.taken(filtered))

    def restored_errors(self, errors: np.ndarray) -> np.ndarray:
        """The same for rms errors, which have no sign."""
        sizes = np.abs(self.whole.factors)
        kept, whole = (replace(each, factors=sizes) for each in (self.kept, self.whole))
        return whole.placed(errors, kept.taken(errors))
