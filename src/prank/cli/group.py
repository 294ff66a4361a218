"""The `prank` command itself. It loads a subcommand, and with it SciPy, only to run it."""

import atexit
import gc
from importlib import import_module
from typing import Any

import click

COMMANDS = {  # the module, the function and the summary of each
    "convert": ("commands", "convert", "Write responses in another format, with no filter."),
    "filter": ("commands", "filter_files", "Filter responses, and judge the result."),
    "info": ("commands", "info", "Show what a file holds, as it is read."),
    "init": ("commands", "init", "Lay out a study folder, for reports and experiments."),
    "modes": ("modes", "find_modes", "Find the modes, and write their shapes."),
    "track": ("track", "track_video", "Measure the motion in a film."),
    "view": ("view", "view_files", "Show responses and results on one offline page."),
}
RARE_COLLECTIONS = 200_000  # new objects between two; the imports make many, and free none


class LazyGroup(click.Group):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        """Run as a program, which need not search what it has imported for garbage."""
        gc.set_threshold(RARE_COLLECTIONS)
        atexit.register(gc.freeze)
        return self.main(*arguments, **options)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module, function, _ = COMMANDS[cmd_name]
        return getattr(import_module(f".{module}", __package__), function)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, summary) for name, (*_, summary) in COMMANDS.items()])


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="prank-frf")
def main() -> None:
    """Remove noise from sets of frequency response functions.

    \b
    Examples:
      prank info test.uff
      prank filter test.uff -o clean.uff -m adaptive --plot view.html
      prank modes test.uff -o modes.uff
      prank track film.cih -o motion.npz
      prank view test.uff --result clean.uff -o view.html
      prank convert clean.npz -o clean.uff
      prank init my-study
    """
