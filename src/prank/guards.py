"""Keep files safe: errors that name them, a size limit, and writing whole or not at all."""

import hashlib
import os
import secrets
import shutil
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tokenize import TokenError
from zipfile import BadZipFile

from .errors import InputError

SIGNATURE = (
    "Written by prank-frf"  # at the start or the end of each file that a command may replace
)
SIZE_LIMIT = 8 * 2**30
NPY_DAMAGE = (ValueError, EOFError, SyntaxError, TypeError, TokenError, BadZipFile, zlib.error)


def check_size(size: float, what: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"{what} needs {size / 2**30:.3g} GiB, beyond the limit of {SIZE_LIMIT // 2**30} GiB. "
            "If the file is not damaged, split it, or filter it as .npy in blocks (--memory)."
        )


def check_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"It has {count:,} {what}, beyond the limit of {most:,}. If it is not damaged, split "
            "it, or save it as TDMS, HDF5, MAT or NPZ."
        )


def sign_array(path: Path) -> None:
    """Sign an NPY file after its array, where no reader looks."""
    with path.open("ab") as file:
        file.write(SIGNATURE.encode())


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error}") from error.__cause__
    except OSError as error:
        cause = error.strerror or str(error)
        raise InputError(f"{name}: {cause}. Check the path, its rights and the disk.") from error


@contextmanager
def whole_or_nothing(*paths: Path) -> Iterator[list[Path]]:
    """Yield a scratch path for each of `paths`. They take those places once all are on disk.

    Each has its final name, in a hidden folder beside its place. What a killed try at the same
    paths has left there is cleared.
    """
    names = b"/".join(os.fsencode(path.name) for path in paths)
    hidden, this_try = f".partial-{hashlib.sha256(names).hexdigest()[:8]}", secrets.token_hex(4)
    for folder in {path.parent for path in paths}:
        for left in folder.glob(f"{hidden}-*"):
            shutil.rmtree(left, ignore_errors=True)
    scratches = [path.parent / f"{hidden}-{this_try}" / path.name for path in paths]
    try:
        for scratch in scratches:
            scratch.parent.mkdir(parents=True, exist_ok=True)
        yield scratches
        for scratch in filter(Path.is_file, scratches):
            with scratch.open("rb+") as file:
                os.fsync(file.fileno())
        for scratch, path in zip(scratches, paths, strict=True):
            scratch.replace(path)
    finally:
        for scratch in scratches:
            shutil.rmtree(scratch.parent, ignore_errors=True)


@contextmanager
def damage(kind: str, errors: tuple[type[Exception], ...] = (Exception,)) -> Iterator[None]:
    """Report the `errors` of another program's parser as a damaged file of this `kind`."""
    try:
        yield
    except (InputError, MemoryError, PermissionError):
        raise
    except errors as error:
        cause = str(error)[:200] or type(error).__name__
        raise InputError(f"It is truncated, or no {kind} ({cause}). Save it again.") from error
