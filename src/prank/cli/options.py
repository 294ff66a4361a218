"""The flags that several commands share, and rank rules as text."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from ..errors import InputError
from ..files.options import LAYOUTS
from ..ranks.selectors import E15, Rank, Relative, Selector, Threshold

PATH = click.Path(path_type=Path)


class SelectorText(click.ParamType):
    name = "selector"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> Selector:
        try:
            match str(value).lower().replace("=", ":").split(":"):
                case ["e15", *tolerance] if len(tolerance) < 2:
                    return E15(*map(float, tolerance))
                case [rank] | ["rank", rank]:
                    return Rank(int(rank))
                case ["threshold" | "relative" as kind, limit, *rest] if rest in (
                    [],
                    ["cumulative"],
                ):
                    return (Threshold if kind == "threshold" else Relative)(
                        float(limit), bool(rest)
                    )
        except InputError as error:
            self.fail(str(error))
        except ValueError:
            pass
        self.fail(f"{value!r} is none of 4, e15:0.1, threshold:0.4, relative:0.02[:cumulative].")


def reading_options(command: Callable) -> Callable:
    """The keywords of `prank.read`, for where a file is ambiguous."""
    for option in (
        click.option(
            "--drop-hits", multiple=True, metavar="HIT", help="A hit's number or file, or 'bad'."
        ),
        click.option("--taper", help="none, hann, or for a hammer force:0.1,exponential:0.01."),
        click.option("--segment", type=int, help="Samples per average of time records."),
        click.option(
            "--force",
            multiple=True,
            metavar="CHANNEL",
            help="A force, by name or number, or 'none'.",
        ),
        click.option(
            "--band", nargs=2, type=float, metavar="LOW HIGH", help="Keep only these Hz (or s)."
        ),
        click.option(
            "--phase", type=click.Choice(["deg", "rad"]), help="The unit of a table's phase."
        ),
        click.option("--columns", type=click.Choice(LAYOUTS), help="What a table's columns hold."),
        click.option("--rate", type=float, help="The sampling rate, where no axis is stored."),
        click.option("--start", type=float, help="The first line, with --step."),
        click.option("--step", type=float, help="Hz or s between lines, where no axis is stored."),
        click.option("--axis", type=int, help="0 if an array has its lines first, -1 if last."),
        click.option("--variable", multiple=True, help="An array or a sheet to use, or a pattern."),
        click.option("--ignore-dofs", is_flag=True, help="Number the responses in order."),
        click.option(
            "--match", metavar="TEXT", help="Read only responses with this in their title."
        ),
        click.argument("inputs", metavar="IN...", nargs=-1, required=True, type=PATH),
    ):
        command = option(command)
    return command
