"""The commands `filter`, `convert`, `info` and `init`."""

import cmath
import math
import shutil
import warnings
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click
import numpy as np

from ..data import FORMS, Dataset
from ..denoising import (
    METHODS,
    RECOMMENDED,
    OnDisk,
    Result,
    default_method,
    denoise,
    denoise_file,
    methods_with_uncertainty,
)
from ..display import SUFFIXES, describe_dataset, describe_result, describe_stages, page_of
from ..errors import InputError, PrankWarning
from ..guards import naming, sign_array, whole_or_nothing
from ..io import as_paths, read, write, writer_for
from ..verdict import Outcome, Verdict, as_repeat, verdict_on
from .options import PATH, SelectorText, overwrite_option, pop_reading, reading_options, spellings
from .outputs import check_names, recorded, save_picture, title_of, with_warnings
from .scaffold import lay_out
from .terminal import plain_messages, show


@click.command("filter", epilog=f"A selector is one of {spellings()}. The default is e15:0.1.")
@click.option("-o", "--output", required=True, type=PATH, help="Ends in .uff, .mat, .csv or .npz.")
@click.option(
    "-m",
    "--method",
    type=click.Choice(list(METHODS)),
    help=f"[default: {RECOMMENDED}, or hip with its settings; the raw data if the verdict says so]",
)
@click.option("--domain", type=click.Choice(["time", "frequency"]), help="[default: time]")
@click.option("--prf", type=SelectorText(), help="The rank rule of the PRF stage.")
@click.option("--hankel", type=SelectorText(), help="The rank rule of the Hankel stage.")
@click.option("--classic", type=SelectorText(), help="The rank rule of the classic TSVD.")
@click.option("--plot", type=PATH, help="Save the viewer (.html), or a picture (.png, .pdf, .svg).")
@click.option("--uncertainty", type=PATH, help="Also write the rms errors, as responses.")
@click.option(
    "--repeat",
    type=PATH,
    multiple=True,
    metavar="FILE",
    help="An independent repeat of the test, to measure the gain against. It is read like IN.",
)
@click.option("--reciprocal", is_flag=True, help="Average Y_ab with Y_ba after filtering.")
@click.option("--passive", is_flag=True, help="Make the shared DoFs reciprocal and passive.")
@click.option(
    "--form",
    type=click.Choice(list(FORMS.values())),
    help="For --passive, if IN does not state it.",
)
@click.option("--solver", type=click.Choice(["fast", "dense"]), help="[default: fast]")
@click.option("--window", type=int, help="Rows of each Hankel matrix.  [default: half]")
@click.option(
    "--memory", type=float, metavar="GB", help="Work in blocks, from one .npy to another."
)
@click.option("--threads", type=int, help="The most cores to use.  [default: all]")
@overwrite_option
@reading_options
def filter_files(
    inputs: tuple[Path, ...],
    output: Path,
    plot: Path | None,
    uncertainty: Path | None,
    repeat: tuple[Path, ...],
    memory: float | None,
    overwrite: bool,
    **options: Any,
) -> None:
    """Filter the responses in IN... and write them to one file.

    \b
    Examples:
      prank filter test.uff -o clean.uff --plot view.html
      prank filter test.uff -o clean.uff -m hip --plot clean.png
      prank filter test.uff -o clean.uff --uncertainty errors.uff
      prank filter test.uff -o clean.uff --repeat second_test.uff
      prank filter point*.csv -o clean.mat --band 20 2000
      prank filter test.uff -o clean.npz -m ph --prf 4 --hankel e15:0.05
      prank filter hit*.lvm -o frf.csv --force Hammer
      prank filter huge.npy -o clean.npy --memory 1
    """
    reading = pop_reading(options)
    settings = {k: v for k, v in options.items() if v is not None and v is not False}
    is_named = "method" in settings
    settings.setdefault("method", default_method(settings))
    with plain_messages() as shown:
        if form := settings.pop("form", None):
            if "passive" not in settings:
                raise InputError("--form serves only --passive. Add that, or leave it out.")
            settings["passive"] = form
        inputs, repeat = (tuple(as_paths(each)) if each else () for each in (inputs, repeat))
        if memory is not None:
            others = {"plot": plot, "uncertainty": uncertainty, "repeat": repeat, **reading}
            others["axis"] = reading["axis"] == 0
            return _filter_in_blocks(inputs, output, memory, settings, others, is_named)
        _check_outputs((*inputs, *repeat), output, plot, uncertainty)
        if uncertainty and not METHODS[settings["method"]].has_uncertainty:
            names = methods_with_uncertainty()
            raise InputError(f"Only the {names} filter has an --uncertainty. Add -m {names}.")
        dataset = read(inputs, **reading)
        other = _read_repeat(repeat, dataset, reading) if repeat else None
        with naming(inputs[0]):
            result = denoise(dataset, **settings)
            if uncertainty and result.uncertainty is None:
                raise InputError("It has too few lines for an --uncertainty. Leave that out.")
            verdict = verdict_on(dataset, [result], other, settings.get("threads"))
        is_raw = not (is_named or verdict.best)
        if is_raw:
            filtered = recorded(_unfiltered(dataset, result), "prank filter", reading, inputs)
        else:
            filtered = replace(dataset, data=result.data, uncertainty=result.uncertainty)
            filtered = recorded(
                filtered, "prank filter", settings | reading, inputs, result.warnings
            )
        write(output, filtered)
        if uncertainty and result.uncertainty is not None:
            errors = np.hypot(result.uncertainty, np.abs(filtered.data - result.data))
            write(
                uncertainty,
                replace(filtered, data=errors.astype(result.data.dtype), uncertainty=None),
            )
        if plot:
            _save_plot(plot, with_warnings(dataset, shown, result), result, inputs, verdict)
        written = ", ".join(str(path) for path in (output, uncertainty, plot) if path)
        facts = _main_facts(dataset) | describe_result(dataset, result)
        show(facts | {"Wrote": written + _raw_note(result, is_raw), "Verdict": str(verdict)})


def _unfiltered(dataset: Dataset, result: Result) -> Dataset:
    """Return the raw data, with no more than the laws that were asked for beside the filter."""
    laws = {name: result.settings[name] for name in ("reciprocal", "passive")}
    if not any(laws.values()):
        return dataset
    with warnings.catch_warnings(action="ignore", category=PrankWarning):  # they were given once
        return replace(dataset, data=denoise(dataset, lambda frfs, _: frfs.copy(), **laws).data)


def _raw_note(result: Result, is_raw: bool) -> str:
    if not is_raw:
        return ""
    return (
        ". The output holds the raw data, since the verdict does not advise the filter. "
        f"With -m {result.method} its result is written all the same"
    )


def _read_repeat(paths: tuple[Path, ...], dataset: Dataset, reading: dict) -> Dataset:
    """Read the repeat before the filter runs, so that one that does not fit costs no time."""
    keywords = [
        each for each in reading["drop_hits"] if each == "none"
    ]  # the others are the data's
    repeat = read(paths, **reading | {"drop_hits": keywords, "geometry": None})
    with naming(paths[0]):
        return as_repeat(dataset, repeat)


def _save_plot(
    path: Path, dataset: Dataset, result: Result, inputs: tuple[Path, ...], verdict: Verdict
) -> None:
    if path.suffix.lower() in SUFFIXES:
        return page_of(dataset, [result], title_of(inputs), verdict).save(path)
    from ..display.plots import overview

    save_picture(path, overview(dataset, result))


def _filter_in_blocks(
    inputs: tuple[Path, ...],
    output: Path,
    memory: float,
    settings: dict,
    others: dict,
    is_named: bool,
) -> None:
    refused = [name for name, value in others.items() if value]
    refused += settings.keys() & {"classic", "solver", "reciprocal", "passive"}
    if len(inputs) > 1 or refused:
        raise InputError(f"--memory takes one .npy file, and no {', '.join(refused) or 'second'}.")
    check_names(inputs, None, output)
    result = denoise_file(inputs[0], output, memory_gb=memory, **settings)
    before, after = (OnDisk(path).sample() for path in (inputs[0], output))
    outcome = Outcome(result.method, after[:, None], None, result.suspects, result.warnings)
    verdict = verdict_on(before, [outcome], threads=1)
    facts, is_raw = describe_stages(result), not (is_named or verdict.best)
    note = _raw_note(result, is_raw)
    if is_raw:
        del result  # its map of the output, which Windows would not replace
        with naming(output), whole_or_nothing(output) as [scratch]:
            shutil.copyfile(inputs[0], scratch)
            sign_array(scratch)
    show(facts | {"Wrote": f"{output}{note}", "Verdict": str(verdict)})


@click.command()
@click.option("-o", "--output", required=True, type=PATH, help="Ends in .uff, .mat, .csv or .npz.")
@overwrite_option
@reading_options
def convert(inputs: tuple[Path, ...], output: Path, overwrite: bool, **options: Any) -> None:
    """Write the responses in IN... to one file of another format, with no filter.

    \b
    Examples:
      prank convert results/bracket/adaptive.npz -o bracket.uff
      prank convert shaker.csv -o frfs.mat --segment 4096
      prank convert frfs.unv geometry.unv -o both.uff
    """
    with plain_messages():
        _check_outputs(inputs := tuple(as_paths(inputs)), output)
        dataset = read(inputs, **options)
        write(output, recorded(dataset, "prank convert", options, inputs))
        show(_main_facts(dataset) | {"Wrote": str(output)})


@click.command()
@reading_options
def info(inputs: tuple[Path, ...], **options: Any) -> None:
    """Show how IN... is understood.

    \b
    Examples:
      prank info test.uff
      prank info ruler.mat --variable yspec --rate 20000
    """
    with plain_messages():
        dataset = read(inputs, **options)
        first = dataset.data[dataset.pairs[0]]
        peak = abs(first).argmax()
        size, place = f"{abs(first[peak]):.5g}", f"{dataset.abscissa[peak]:g}"
        phase = f", phase {math.degrees(cmath.phase(first[peak])):.0f}°" if dataset.is_frf else ""
        facts = describe_dataset(dataset) | {"First response": f"peak {size} at {place}{phase}"}
        facts.pop("Guessed", None)
        guesses = enumerate(dataset.metadata.get("guesses", []), 1)
        show(facts | {f"Guessed ({number})": text for number, text in guesses})


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
def init(folder: Path) -> None:
    """Lay out a study in DIR, with a Snakefile, a config and the tutorial. Nothing is overwritten.

    \b
    Example, with the extra `workflow` installed:
      prank init my-study && cd my-study && snakemake --cores all four_dof
    """
    with plain_messages():
        lay_out(folder)
        next_step = "edit its config/config.yaml, and run snakemake --cores all <name>"
        if find_spec("snakemake") is None:
            next_step = (
                f'run pip install ".[workflow]" in the source of prank-frf; then {next_step}'
            )
        show({"Laid out": str(folder), "Next": next_step})


def _main_facts(dataset: Dataset) -> dict[str, str]:
    return {k: v for k, v in describe_dataset(dataset).items() if k in ("Size", "Grid", "Estimate")}


def _check_outputs(
    inputs: tuple[Path, ...], output: Path, plot: Path | None = None, errors: Path | None = None
) -> None:
    for path in filter(None, (output, errors)):
        writer_for(path)
    if errors and str(errors.resolve()).casefold() == str(output.resolve()).casefold():
        raise InputError(f"{errors} is the output too. Give the uncertainty another name.")
    check_names(inputs, plot, output, errors)
