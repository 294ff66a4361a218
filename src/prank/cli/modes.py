"""The command `prank modes`."""

from pathlib import Path
from typing import Any

import click

from ..data import FORMS, Dataset, Message, free_decay
from ..denoising import METHODS, RECOMMENDED, Result, denoise
from ..display import SUFFIXES, page_of
from ..errors import InputError
from ..guards import naming
from ..identification import SCALINGS, modes
from ..io import as_paths, read, writer_for
from ..modal import MODE_WRITERS, ORDER, SCALING_WORDS, band_of
from ..verdict import Verdict, verdict_on
from .options import PATH, overwrite_option, pop_reading, reading_options
from .outputs import check_names, save_picture, title_of, with_warnings
from .terminal import plain_messages, show


@click.command("modes")
@click.option("-o", "--output", type=PATH, help="The shapes. Ends in .uff or .csv.")
@click.option(
    "-m",
    "--method",
    type=click.Choice([*METHODS, "none"]),
    help=f"The filter.  [default: {RECOMMENDED} where the verdict advises it, else none]",
)
@click.option(
    "--frequency",
    "frequencies",
    type=float,
    multiple=True,
    metavar="HZ",
    help="Keep only the mode near this. Can be repeated.",
)
@click.option("--doubtful", is_flag=True, help="Also write the doubtful modes.")
@click.option("--scaling", type=click.Choice(SCALINGS), help="[default: mass, where it is known]")
@click.option("--order", type=int, default=ORDER, show_default=True, help="The highest of LSCF.")
@click.option("--form", type=click.Choice(list(FORMS.values())), help="If IN does not state it.")
@click.option("--plot", type=PATH, help="Save the viewer (.html), or a picture (.png, .pdf, .svg).")
@overwrite_option
@reading_options
def find_modes(
    inputs: tuple[Path, ...],
    output: Path | None,
    method: str | None,
    doubtful: bool,
    plot: Path | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Find the modes of the FRFs or the free decay in IN..., and write their shapes.

    Each ± is one standard deviation from the noise.

    \b
    Examples:
      prank modes test.uff -o modes.uff --plot modes.html
      prank modes point*.csv -o shapes.csv --band 20 2000 -m none
    """
    reading = pop_reading(options)
    with plain_messages() as shown:
        inputs = tuple(as_paths(inputs))
        if output:
            writer_for(output, MODE_WRITERS)
        check_names(inputs, plot, output)
        dataset = read(inputs, **reading)
        with naming(inputs[0]):
            band_of(dataset := free_decay(dataset))
            result, source, advice = _filtered(dataset, method)
            found = modes(dataset, result, **options)
            if not len(found):
                raise InputError("There is no mode to list.")
        click.echo(str(found))
        dofs = f"{len(found.labels)} DoFs" if len(found.labels) > 1 else "one DoF only"
        facts = {"From": source, "Shapes": f"over {dofs}; the {SCALING_WORDS[found.scaling]}"}
        if output:
            found.save(output, doubtful=doubtful)
            left_out = 0 if doubtful else found.doubtful.sum()
            facts["Wrote"] = f"{output}, with {len(found) - left_out} of {len(found)} modes"
            if left_out:
                facts["Wrote"] += " (--doubtful adds the others)"
        if plot and plot.suffix.lower() in SUFFIXES:
            text = Message(f"The modes come from {source}. ", advice)
            verdict = Verdict(result.method if result else None, {}, False, text)
            data, results = with_warnings(dataset, shown, result), [result] if result else []
            page_of(data, results, title_of(inputs), verdict, found).save(plot)
        elif plot:
            save_picture(plot, found.plot())
        show(facts | {k: str(v) for k, v in {"Plot": plot, "Verdict": advice}.items() if v})


def _filtered(dataset: Dataset, method: str | None) -> tuple[Result | None, str, str]:
    """Return the result to take the modes from, its description, and the verdict on the filter."""
    if method in (None, "none") and dataset.filtered_by:
        return None, f"data that was filtered by {dataset.filtered_by}", ""
    if method == "none":
        return None, "the raw data", ""
    result = denoise(dataset, method or RECOMMENDED)
    verdict = verdict_on(dataset, [result])
    if method:
        return result, f"the result of {method}", verdict.text
    if verdict.best:
        return result, f"the result of {RECOMMENDED}, which the verdict advises", verdict.text
    return None, f"the raw data, since the verdict does not advise {RECOMMENDED}", verdict.text
