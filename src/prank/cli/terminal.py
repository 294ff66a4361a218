"""Facts, warnings and errors as plain lines, in which each option goes by its flag."""

import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

import click

from ..errors import FLAGS, InputError, PrankWarning


@contextmanager
def plain_messages() -> Iterator[list[str]]:
    """Yield the list of the warnings that have been shown."""
    shown: list[str] = []
    offered = click.get_current_context().command.params
    flags = {str(p.name): max(p.opts, key=len) for p in offered if isinstance(p, click.Option)}
    token = FLAGS.set(flags)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("once", PrankWarning)
        warnings.showwarning = partial(_show_warning, shown)
        try:
            yield shown
        except (InputError, OSError) as error:
            raise click.ClickException(_safe(str(error))) from error
        except MemoryError as error:
            raise click.ClickException("The memory is full. Filter a narrower --band.") from error
        finally:
            FLAGS.reset(token)


def show(facts: Mapping[str, str]) -> None:
    width = max(map(len, facts)) + 1
    for name, text in facts.items():
        click.echo(_safe(f"{name + ':':{width}} {text}"))


def _show_warning(shown: list[str], message: Warning, *_: object, **__: object) -> None:
    shown.append(message.args[0])  # as it is, since it may carry places
    click.echo(_safe(f"Warning: {message}"), err=True)


def _safe(text: str) -> str:
    """Keep a label from steering the terminal, or from failing on its encoding."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable.encode(encoding, "replace").decode(encoding)
