"""The command `prank track`."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

from ..display import SUFFIXES, describe_dataset, view
from ..errors import InputError
from ..io import write, writer_for
from ..video import DIRECTIONS, track
from .options import PATH, overwrite_option
from .outputs import check_names, recorded, save_picture
from .terminal import plain_messages, show


@click.command("track")
@click.argument("video", type=PATH)
@click.option("-o", "--output", required=True, type=PATH, help="Ends in .npz, .mat, .uff or .csv.")
@click.option("--fps", type=float, help="Frames per second, if the file does not state them.")
@click.option("--metres-per-pixel", type=float, help="The scale.  [default: stay in pixels]")
@click.option("--rows", nargs=2, type=int, metavar="FIRST END", help="Put points only in these.")
@click.option("--columns", nargs=2, type=int, metavar="FIRST END", help="The same for columns.")
@click.option("--points", help="grid, edges, or a table of x and y.  [default: grid]")
@click.option("--spacing", type=int, help="Pixels between the points of a grid.")
@click.option("--direction", type=click.Choice(DIRECTIONS), help="[default: both]")
@click.option("--subset", type=int, help="Pixels along a side of each point's subset.")
@click.option("--edges", type=int, help="The most edges to average in a column.")
@click.option("--still-frames", type=int, default=20, help="The most frames for the reference.")
@click.option("--force", type=PATH, help="The hammer's record. The output then has FRFs.")
@click.option("--delay", type=float, help="An event's time in the film less that in the record.")
@click.option("--band", nargs=2, type=float, metavar="LOW HIGH", help="Keep only these Hz (or s).")
@click.option(
    "--plot", type=PATH, help="Save the viewer (.html), or the points (.png, .pdf, .svg)."
)
@overwrite_option
def track_video(
    video: Path,
    output: Path,
    force: Path | None,
    delay: float | None,
    plot: Path | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Measure the motion of the structure in VIDEO, at points that cover it.

    \b
    Examples:
      prank track film.cih -o motion.npz --plot points.png
      prank track film.tif --fps 2000 --force hammer.lvm -o frfs.npz
      prank modes motion.npz --plot modes.html
    """
    with plain_messages() as warnings:
        if find_spec("pyidi") is None:
            raise InputError('Films need the extra workflow: pip install "prank-frf[workflow]".')
        writer_for(output)
        inputs = tuple(filter(None, (video, force)))
        check_names((*inputs, Path(options["points"] or video)), plot, output)
        region = {name: span for name in ("rows", "columns") if (span := options.pop(name))}
        of_force = {"file": force, "delay": delay} if force else None
        dataset = track(video, region=region, force=of_force, **options)
        files = tuple(filter(Path.is_file, inputs))
        dataset = recorded(dataset, "prank track", options | region, files)
        dataset.metadata["warnings"] = warnings
        write(output, dataset)
        facts = {name: describe_dataset(dataset)[name] for name in ("Size", "Grid")}
        facts |= {"Points": str(len({each.node for each in dataset.outputs})), "Wrote": str(output)}
        if force:
            facts["Delay"] = (
                f"{1e3 * dataset.metadata['delay_s']:.4g} ms, from the force to the film"
            )
        if plot and plot.suffix.lower() in SUFFIXES:
            view(dataset, title=video.name).save(plot)
        elif plot:
            from ..display.plots import points_figure

            save_picture(plot, points_figure(dataset))
        show(facts | ({"Plot": str(plot)} if plot else {}))
