"""Responses as rows, which the stages take a block at a time so that they may lie on disk."""

from typing import Any, Protocol

import numpy as np

from .numerics.parallel import blocks

BLOCK_ENTRIES = 2**21  # 32 MB of complex numbers: enough to keep BLAS busy, and little per thread


class Responses(Protocol):
    """Values (responses, lines) in double precision: an array, or a file sliced like one."""

    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def dtype(self) -> np.dtype: ...
    def __getitem__(self, key: Any, /) -> np.ndarray: ...


def row_blocks(responses: Responses) -> list[slice]:
    """Cut the rows of (responses, lines) into blocks that each fit `BLOCK_ENTRIES` twice."""
    return blocks(responses.shape[0], BLOCK_ENTRIES // 2 // responses.shape[1])


def mixed(weights: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    """Multiply `weights` (rows, rank) by `vectors` (rank, lines). Real weights halve the work."""
    if np.iscomplexobj(weights):
        return weights @ vectors
    return (weights @ vectors.view(float)).view(vectors.dtype)
