"""Keep files safe: errors that name them, a size limit, and writing whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError

SIZE_LIMIT = 8 * 2**30


def check_size(size: float, what: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"{what} needs {size / 2**30:.3g} GiB, beyond the limit of {SIZE_LIMIT // 2**30} GiB. "
            "If the file is not damaged, split it, or filter it as .npy in blocks (--memory)."
        )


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
def whole_or_nothing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once it is completely on disk."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".partial-{secrets.token_hex(4)}{path.suffix}")
    try:
        yield scratch
        with scratch.open("rb+") as file:
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


@contextmanager
def damage(kind: str) -> Iterator[None]:
    """Around another program's parser, which may raise anything on a bad file."""
    try:
        yield
    except (InputError, MemoryError, PermissionError):
        raise
    except Exception as error:
        cause = str(error)[:200] or type(error).__name__
        raise InputError(f"It is truncated, or no {kind} ({cause}). Save it again.") from error
