"""Filter a .npy file that is larger than the memory, block by block, into another."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .arrays import as_numbers, lines_last
from .conclusion import conclude, data_warnings, method_warnings
from .domains import keep_empty_rest_line
from .errors import InputError
from .files.guards import naming, whole_or_nothing
from .files.npz import DAMAGE
from .filters import Filtered
from .flat_matrix import BLOCK_ENTRIES, row_blocks
from .hankel import filter_series
from .parallel import allowed_threads, blocks, single_threaded_blas, spread
from .plan import Plan
from .prf import truncate
from .request import check_lines, make_plan
from .result import Result
from .selectors import Selector
from .trust import describe_suspects, estimate_noise, find_suspects

METHODS = ("prf", "hankel", "ph", "hp", "hip")
BASE_GB, GB_PER_THREAD = 0.25, 0.15


@dataclass(frozen=True)
class OnDisk:
    """(responses, lines). Each read maps the file anew, so that its pages do not pile up."""

    path: Path

    def mapped(self) -> np.ndarray:
        try:
            array = np.load(self.path, mmap_mode="r")
        except DAMAGE as error:
            raise InputError(
                f"It is truncated, or no plain NPY file ({error}). Save it again."
            ) from error
        if not isinstance(array, np.ndarray) or not array.flags.c_contiguous:
            raise InputError("Blocks need a .npy file in C order, with the lines last. Save it so.")
        return array

    @cached_property
    def shape(self) -> tuple[int, ...]:
        outputs, inputs, lines = lines_last(self.mapped(), -1).shape
        return outputs * inputs, lines

    @cached_property
    def dtype(self) -> np.dtype:
        return np.dtype(complex if np.iscomplexobj(self.mapped()) else float)

    def __getitem__(self, key: Any) -> np.ndarray:
        rows, lines = key if isinstance(key, tuple) else (key, slice(None))
        chosen = np.arange(self.shape[0])[rows]
        width = len(range(*lines.indices(self.shape[1])))
        block = np.empty((len(chosen), width), self.dtype)
        # The system maps more than is asked for around each row, so not too many at once.
        for part in blocks(len(chosen), max(BLOCK_ENTRIES // self.shape[1], 16)):
            block[part] = self.mapped().reshape(self.shape)[chosen[part], lines]
        return block


def denoise_file(
    source: str | PathLike,
    target: str | PathLike,
    method: str = "hip",
    *,
    memory_gb: float = 1,
    domain: str | None = None,
    prf: Selector | None = None,
    hankel: Selector | None = None,
    window: int | None = None,
    threads: int | None = None,
) -> Result:
    """`denoise` from one .npy file (lines last) to another, without loading either.

    `memory_gb` limits the threads, each of which holds a few blocks. The result's data is a
    read-only map of `target`. Only "hip" keeps its Hankel selections: one per response would be
    as large as the data.
    """
    data, target = OnDisk(Path(source)), Path(target)
    if method not in METHODS:
        raise InputError(f"Only the methods {', '.join(METHODS)} work in blocks, not {method!r}.")
    if not memory_gb >= BASE_GB + GB_PER_THREAD:
        raise InputError(f"Blocks need at least {BASE_GB + GB_PER_THREAD:g} GB, not {memory_gb:g}.")
    threads = int(min(threads or allowed_threads(), (memory_gb - BASE_GB) / GB_PER_THREAD + 1e-9))
    plan = make_plan(
        method, domain, {"prf": prf, "hankel": hankel, "classic": None}, "fast", window, threads
    )
    with naming(source):
        if target.suffix != ".npy" or (target.exists() and target.samefile(source)):
            raise InputError(f"The output {target} must be another file that ends in .npy.")
        live = _check(data, plan)
    outputs, inputs, lines = lines_last(data.mapped(), -1).shape
    with naming(target), whole_or_nothing(target) as scratch, single_threaded_blas():
        filtered = _filter(data, scratch, method, plan)
        suspects = find_suspects(data, OnDisk(scratch), inputs, plan.threads)
    notes = (
        *data_warnings(live.reshape(outputs, inputs), lines),
        *method_warnings(method, domain),
        *describe_suspects(suspects, None),
    )
    filtered = replace(filtered, data=np.load(target, mmap_mode="r"))
    return conclude(filtered, method, plan.domain, estimate_noise(data), suspects, notes)


def _check(data: OnDisk, plan: Plan) -> np.ndarray:
    """Refuse what `denoise` refuses, and return which responses are live."""
    as_numbers(data.mapped().ravel()[:1])
    check_lines(data.mapped().shape, -1)
    if plan.domain == "frequency" and data.dtype == float:
        raise InputError("In blocks, time signals are filtered in the time domain only.")
    parts = (
        as_numbers(data[rows], f"The block from response {rows.start}") for rows in row_blocks(data)
    )
    return np.concatenate([part.any(axis=1) for part in parts])


def _filter(data: OnDisk, target: Path, method: str, plan: Plan) -> Filtered:
    def along_time(responses: np.ndarray) -> np.ndarray:
        return filter_series(responses, plan)[0]

    if method == "hankel":
        _write(target, data, lambda rows: along_time(data[rows]))
        return Filtered(np.empty(0))
    if method == "hp":
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=".partial-") as folder:
            _filter(data, first := Path(folder, "first.npy"), "hankel", plan)
            return _filter(OnDisk(first), target, "prf", plan)
    principal = truncate(data, plan)
    vectors, selections = (
        filter_series(principal.vectors, plan) if method == "hip" else (principal.vectors, [])
    )
    last = along_time if method == "ph" else np.asarray
    _write(target, data, lambda rows: last(principal.rebuild(vectors, rows)))
    return Filtered(np.empty(0), principal, selections)


def _write(target: Path, like: OnDisk, make: Callable[[slice], np.ndarray]) -> None:
    """Plain writes, since a full disk would crash a program that writes through a map."""
    original = like.mapped()
    dtype = original.dtype if original.dtype.kind in "fc" else np.dtype(float)
    header = {"descr": dtype.str, "fortran_order": False, "shape": original.shape}

    def block(rows: slice) -> np.ndarray:
        return keep_empty_rest_line(make(rows), like[rows, :1]).astype(dtype, copy=False)

    with target.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for filtered in spread(block, row_blocks(like), 1, "Writing"):
            file.write(filtered.data)
