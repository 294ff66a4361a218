"""Filter a .npy file that is larger than the memory, block by block, into another."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .. import core
from ..core import Make, Selector, as_numbers, blocks, row_blocks, spread
from ..data import lines_last, spread_rows
from ..errors import InputError
from ..guards import NPY_DAMAGE, damage, naming, sign_array, whole_or_nothing
from .diagnosis import diagnose
from .methods import METHODS, default_method
from .request import Request, check_lines
from .result import Result

BASE_GB, GB_PER_THREAD = 0.25, 0.15
SAMPLE_ENTRIES = 2**19


@dataclass(frozen=True)
class OnDisk:
    """A file of (responses, lines). Each read maps it anew, so that its pages do not pile up."""

    path: Path

    def mapped(self) -> np.ndarray:
        with damage("plain NPY file", NPY_DAMAGE):
            array = np.load(self.path, mmap_mode="r")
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
        for part in blocks(len(chosen), max(core.BLOCK_ENTRIES // self.shape[1], 16)):
            block[part] = self.mapped().reshape(self.shape)[chosen[part], lines]
        return block

    def sample(self) -> np.ndarray:
        """Read evenly spread responses, few enough for any check to fit the least memory."""
        rows = spread_rows(self.shape[0], SAMPLE_ENTRIES // self.shape[1] + 1)
        return np.vstack([self[[row], :SAMPLE_ENTRIES] for row in rows])


def denoise_file(
    source: str | PathLike,
    target: str | PathLike,
    method: str | None = None,
    *,
    memory_gb: float = 1,
    domain: str | None = None,
    prf: Selector | None = None,
    hankel: Selector | None = None,
    window: int | None = None,
    threads: int | None = None,
) -> Result:
    """Do `denoise` from one .npy file (lines last) to another, without loading either.

    `memory_gb` limits the threads, each of which holds a few blocks. The result's data is a
    read-only map of `target`. Only "hip" keeps its Hankel selections: one per response would be
    as large as the data.

    Raises
    ------
    InputError
        If the source is no NPY file in C order, or a setting does not work in blocks.

    Examples
    --------
    >>> np.save("large.npy", frfs)
    >>> prank.denoise_file("large.npy", "clean.npy").data.shape
    (6, 5, 301)
    """
    data, target = OnDisk(Path(source)), Path(target)
    settings: dict = {"domain": domain, "prf": prf, "hankel": hankel, "window": window}
    method = default_method(settings) if method is None else method
    memory = {name: each.memory_gb for name, each in METHODS.items() if each.memory_gb is not None}
    if method not in memory:
        raise InputError(f"Only the methods {', '.join(memory)} work in blocks, not {method!r}.")
    base = BASE_GB + memory[method]
    if not memory_gb + 1e-9 >= base + GB_PER_THREAD:
        raise InputError(f"Blocks need at least {base + GB_PER_THREAD:g} GB, not {memory_gb:g}.")
    threads = int(min(threads or core.allowed_threads(), (memory_gb - base) / GB_PER_THREAD + 1e-6))
    request = Request.of(method, threads=threads, **settings)
    with naming(source):
        if target.suffix != ".npy" or (target.exists() and target.samefile(source)):
            raise InputError(f"The output {target} must be another file that ends in .npy.")
        live = _check(data, request)
    inputs = lines_last(data.mapped(), -1).shape[1]
    with naming(target), core.own_threads():
        with whole_or_nothing(target) as [scratch]:
            files = _StageFiles(scratch.parent, data)
            filtered = request.run(data, replace(request.plan, inputs=inputs, store=files))
            files.last.replace(scratch)
            sign_array(scratch)
        result = diagnose(
            request, data, replace(filtered, data=OnDisk(target)), live.reshape(-1, inputs)
        )
    return replace(result, data=np.load(target, mmap_mode="r"))


def _check(data: OnDisk, request: Request) -> np.ndarray:
    """Refuse what `denoise` refuses, and return which responses are live."""
    as_numbers(data.mapped().ravel()[:1])
    check_lines(data.mapped().shape, -1)
    if request.plan.domain == "frequency" and data.dtype == float and not request.method.on_lines:
        raise InputError("In blocks, time signals are filtered in the time domain only.")
    parts = (
        as_numbers(data[rows], f"The block from response {rows.start}") for rows in row_blocks(data)
    )
    return np.concatenate([part.any(axis=1) for part in parts])


@dataclass
class _StageFiles:
    """The `Store` of `denoise_file`. Each stage's result is a file `like` the source's."""

    folder: Path
    like: OnDisk
    stages: int = 0

    @property
    def last(self) -> Path:
        return self.folder / f"stage-{self.stages}.npy"

    def __call__(self, make: Make, groups: Sequence[slice]) -> OnDisk:
        self.stages += 1
        _write(self.last, self.like, make, groups)
        return OnDisk(self.last)


def _write(target: Path, like: OnDisk, make: Make, parts: Sequence[slice]) -> None:
    """Write block by block. A full disk would crash a program that writes through a map."""
    original = like.mapped()
    dtype = original.dtype if original.dtype.kind in "fc" else np.dtype(float)
    header = {"descr": dtype.str, "fortran_order": False, "shape": original.shape}

    def block(rows: slice) -> np.ndarray:
        return core.keep_empty_rest_line(make(rows), like[rows, :1]).astype(dtype, copy=False)

    with target.open("wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for filtered in spread(block, parts or row_blocks(like), 1, "Writing"):
            file.write(filtered.data)
