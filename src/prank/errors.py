"""What the library raises and warns with."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from .core import InputError as InputError


class PrankWarning(UserWarning):
    """There is a result, but something about it deserves a look."""


_TOLD: ContextVar[list[str] | None] = ContextVar("told", default=None)


@contextmanager
def gathering_warnings() -> Iterator[list[str]]:
    token = _TOLD.set(told := list[str]())
    try:
        yield told
    finally:
        _TOLD.reset(token)


def warn(text: str, stacklevel: int = 2) -> None:
    if (told := _TOLD.get()) is not None:
        told.append(text)
    warnings.warn(text, PrankWarning, stacklevel=stacklevel)


# By their keyword, the flags of the command that is running.
FLAGS: ContextVar[Mapping[str, str]] = ContextVar("flags", default=MappingProxyType({}))


def option(names: str, value: object = None) -> str:
    """Name an option as the user would give it, with any `value`, or several: "step or rate"."""
    words, flags = names.split(), FLAGS.get()
    if words[0] in flags:
        return " ".join(flags.get(word, word) for word in words) + (
            "" if value is None else f" {value}"
        )
    if value is not None:
        return f"{names}={value!r}"
    return f"the options {names}" if "and" in words else f"the option {names}"


_GUESSES: ContextVar[list[str] | None] = ContextVar("guesses", default=None)


def guess(text: str, quiet: bool = False) -> None:
    """Tell what was guessed of a file, and which option overrides it.

    It is listed in the dataset's metadata. Unless it is `quiet`, as a guess that is seldom wrong
    may be, it is a warning too.
    """
    known = _GUESSES.get()
    if known is not None and text in known:
        return
    if known is not None:
        known.append(text)
    if not quiet:
        warn(text, stacklevel=3)


@contextmanager
def gathering_guesses() -> Iterator[list[str]]:
    token = _GUESSES.set(guesses := list[str]())
    try:
        yield guesses
    finally:
        _GUESSES.reset(token)
