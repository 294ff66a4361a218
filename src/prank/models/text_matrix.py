"""Read a matrix from text: Matrix Market, as ANSYS writes it too, and Abaqus' two layouts."""

import gzip
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import IO

import numpy as np
from scipy import sparse

from ..data import is_number, numbers_of
from ..errors import InputError
from ..guards import check_size

MOST_DOFS = 5_000_000  # The factors of a larger model outgrow any workstation.
WAYS = 100  # A DoF's key is its node times this, plus its direction.
BLOCK, LONGEST_LINE = 2**18, 2**16  # lines that are converted at once, and characters in one
LAYOUTS = "Give Matrix Market, an Abaqus .mtx, NPZ or MAT."


@dataclass(frozen=True)
class Stored:
    """A matrix as its file has it. Abaqus states no size, and may give a key for each row."""

    matrix: sparse.csc_array
    is_sized: bool = True
    keys: np.ndarray | None = None


def check_dofs(count: float) -> None:
    if count > MOST_DOFS:
        raise InputError(
            f"It declares {count:,.0f} DoFs, beyond the limit of {MOST_DOFS:,}. If it is not "
            "damaged, reduce the model."
        )


def check_header(path: Path) -> None:
    """Refuse a Matrix Market file that declares a huge size, without reading on."""
    with _opened(path) as file:
        if "%%matrixmarket" in file.readline(LONGEST_LINE).lower():
            _sizes(_data_lines(file))


def matrix_in_text(path: Path) -> Stored:
    with _opened(path) as file:
        banner = file.readline(LONGEST_LINE).lower().split()
        file.seek(0)
        if banner[:1] == ["%%matrixmarket"]:
            return Stored(_market(banner[2:], _data_lines(file)))
        return _abaqus(_data_lines(file))


def mirrored(matrix: sparse.csc_array, sign: int = 1) -> sparse.csc_array:
    """Fill each empty entry from across the diagonal."""
    return sparse.csc_array(matrix + sign * (matrix.T - matrix.T.multiply(matrix != 0)))


def _opened(path: Path) -> IO[str]:
    with path.open("rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    return opener(path, "rt", encoding="utf-8-sig", errors="replace")  # only comments have letters


def _data_lines(file: IO[str]) -> Iterator[str]:
    lines = (each.strip() for each in iter(lambda: file.readline(LONGEST_LINE), ""))
    return (each for each in lines if each and each[0] not in "%*#")


def _sizes(lines: Iterator[str]) -> list[int]:
    sizes = numbers_of(next(lines, ""))
    check_dofs(sizes[:2].max(initial=0))
    check_size(24 * (sizes[2] if len(sizes) == 3 else sizes.prod()), "The matrix")
    return sizes.astype(int).tolist()


def _numbers(lines: Iterator[str]) -> np.ndarray:
    blocks = iter(lambda: " ".join(islice(lines, BLOCK)), "")
    return np.concatenate([[], *map(numbers_of, blocks)])


def _market(words: list[str], lines: Iterator[str]) -> sparse.csc_array:
    layout, field, symmetry = (*words, "general")[:3]
    if field not in ("real", "double", "integer"):
        raise InputError(f"The matrix has {field} entries. Give real ones.")
    (height, width, *count), values = _sizes(lines), _numbers(lines)
    if layout == "coordinate":
        rows, columns, values = values.reshape(count[0], 3).T - [[1], [1], [0]]
    elif symmetry == "general":
        columns, rows = np.indices((width, height)).reshape(2, -1)
    else:
        columns, rows = np.triu_indices(height, symmetry == "skew-symmetric")
    matrix = sparse.csc_array((values, (rows.astype(int), columns.astype(int))), (height, width))
    if symmetry == "general":
        return matrix
    return mirrored(matrix, -1 if symmetry == "skew-symmetric" else 1)


def _abaqus(lines: Iterator[str]) -> Stored:
    """Its rows are node, DoF, node, DoF and value, or else row, column and value."""
    lines = chain([first := next(lines, "")], lines)
    if len(first.split()) not in (3, 5) or not all(map(is_number, first.split())):
        first, lines = first.replace(",", " "), (each.replace(",", " ") for each in lines)
    if len(cells := first.split()) not in (3, 5) or not all(map(is_number, cells)):
        raise InputError(f"Its format is not known. {LAYOUTS}")
    *places, values = _numbers(lines).reshape(-1, len(cells)).T
    indices, keys = np.array(places, int) - 1, None
    if np.any(indices + 1 != places):
        raise InputError(f"It is a plain table, with no row and column for each value. {LAYOUTS}")
    if len(cells) == 5:
        keys, indices = np.unique(
            WAYS * (indices[::2] + 1) + indices[1::2] + 1, return_inverse=True
        )
    check_dofs(size := indices.max() + 1)
    matrix = sparse.csc_array((values, tuple(indices)), (size, size))
    return Stored(matrix if keys is None else mirrored(matrix), False, keys)
