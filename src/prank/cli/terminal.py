"""Facts, warnings and errors as plain lines, in which each option goes by its flag."""

import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import click

from ..errors import InputError, PrankWarning
from ..io import expand_pattern

# Messages put what a file or a user said in these quotes.
QUOTED = r"(?<!\w)'[^']*'(?!\w)"
OUR_WORDS = ("Guessed", "Verdict")  # the facts that are messages; the others hold labels


@contextmanager
def plain_messages() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("once", PrankWarning)
        warnings.showwarning = _show_warning
        try:
            yield
        except (InputError, OSError) as error:
            raise click.ClickException(_safe(_with_flags(str(error)))) from error
        except MemoryError as error:
            raise click.ClickException("The memory is full. Filter a narrower --band.") from error


def show(facts: Mapping[str, str]) -> None:
    width = max(map(len, facts)) + 1
    for name, text in facts.items():
        said = _with_flags(text) if name.startswith(OUR_WORDS) else text
        click.echo(_safe(f"{name + ':':{width}} {said}"))


def _with_flags(message: str) -> str:
    """Name the running command's options by their flags. Labels and file names stay as they are.

    A message names an option as "the option step", "the option step or rate", "the options segment
    and taper", 'such as match="H1"', "pass axis=0" or "use the method adaptive".
    """
    if (context := click.get_current_context(silent=True)) is None:
        return message
    options = (each for each in context.command.params if isinstance(each, click.Option))
    flags = {str(each.name): max(each.opts, key=len) for each in options}
    name = rf"(?:{'|'.join(flags)})\b"
    kept = "|".join([QUOTED, *map(re.escape, _file_names(context))])
    pattern = (
        rf"(?P<kept>{kept})"
        rf"|\b[Tt]he options? (?P<names>{name}(?: (?:or|and) {name})*)"
        rf"|(?:(?<=such as )|(?<=pass ))(?P<key>{name})=\"?(?P<value>[-\w.]+)\"?"
        rf"|(?<=use )the (?P<method>{name})(?<=method)"
    )

    def flagged(found: re.Match[str]) -> str:
        if found["key"]:
            return f"{flags[found['key']]} {found['value']}"
        names = found["names"] or found["method"]
        return " ".join(flags.get(word, word) for word in names.split()) if names else found[0]

    return re.sub(pattern, flagged, message)


def _file_names(context: click.Context) -> list[str]:
    """List the command's files as messages may spell them, if a name could pass for our words."""
    given = (
        v for each in context.params.values() for v in (each if isinstance(each, tuple) else [each])
    )
    paths = [path for each in given if isinstance(each, Path) for path in expand_pattern(each)]
    names = {name for path in paths for name in (str(path), path.name) if " " in name}
    return sorted(names, key=len, reverse=True)


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    click.echo(_safe(_with_flags(f"Warning: {message}")), err=True)


def _safe(text: str) -> str:
    """Keep a label from steering the terminal, or from failing on its encoding."""
    printable = "".join(each if each.isprintable() else " " for each in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return printable.encode(encoding, "replace").decode(encoding)
