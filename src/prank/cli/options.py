"""The flags that several commands share, and rank rules as text."""

from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from ..core import Selector
from ..denoising import RULES, selector_of
from ..errors import InputError
from ..io import EXCITATIONS, LAYOUTS, Options

PATH = click.Path(path_type=Path)
overwrite_option = click.option(
    "--overwrite", is_flag=True, help="Also replace a file that prank did not write."
)


def spellings() -> str:
    """List each rank rule as it is typed, such as "threshold:0.4[:cumulative]"."""
    return ", ".join(
        f"{name}:{rule.example}" + "".join(f"[:{flag}]" for flag in list(rule.types)[1:])
        for name, rule in RULES.items()
    )


class SelectorText(click.ParamType):
    """A rank rule's name, its value and its flags, between colons. A bare number is a rank."""

    name = "selector"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Selector:
        words = str(value).lower().replace("=", ":").split(":")
        name, *rest = words if words[0] in RULES else ["rank", *words]
        setting = {name: rest[0] if rest else None} | dict.fromkeys(rest[1:], True)
        if set(rest[1:]) <= set(list(RULES[name].types)[1:]):
            try:
                return selector_of(setting)
            except InputError as error:
                self.fail(str(error))
            except (TypeError, ValueError):  # the value is missing, or no number
                pass
        self.fail(f"{value!r} is none of 4, {spellings()}.")


def reading_options(command: Callable) -> Callable:
    """Add the argument IN..., and the keywords of `prank.read` for where a file is ambiguous."""
    flag, phases = click.option, click.Choice(["deg", "rad"])
    for option in (
        flag("--drop-hits", multiple=True, metavar="HIT", help="A number, a file, bad or none."),
        flag("--excitation", type=click.Choice(EXCITATIONS), help="In place of the guess."),
        flag("--taper", help="none, hann, or for a hammer force:0.1,exponential:0.01."),
        flag("--segment", type=int, help="Samples per average of time records."),
        flag(
            "--force",
            multiple=True,
            metavar="CHANNEL",
            help="A force, by name, number or file:name, or 'none'.",
        ),
        flag("--band", nargs=2, type=float, metavar="LOW HIGH", help="Keep only these Hz (or s)."),
        flag("--unit", help="The unit that the values are in, such as g/N."),
        flag("--geometry", type=PATH, metavar="FILE", help="A table of node, x, y and z."),
        flag("--phase", type=phases, help="The unit of a table's phase."),
        flag("--columns", type=click.Choice(LAYOUTS), help="What a table's columns hold."),
        flag("--rate", type=float, help="The sampling rate, where no axis is stored."),
        flag("--start", type=float, help="The first line, with --step."),
        flag("--step", type=float, help="Hz or s between lines, where no axis is stored."),
        flag("--axis", type=int, help="0 if an array has its lines first, -1 if last."),
        flag("--variable", multiple=True, help="An array or a sheet to use, or a pattern."),
        flag("--ignore-dofs", is_flag=True, help="Number the responses in order."),
        flag("--match", multiple=True, metavar="TEXT", help="Keep titles or labels with this."),
        click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=PATH),
    ):
        command = option(command)
    return command


def pop_reading(options: dict[str, Any]) -> dict[str, Any]:
    """Take the keywords of `prank.read` out of a command's `options`."""
    return {field.name: options.pop(field.name) for field in fields(Options)}
