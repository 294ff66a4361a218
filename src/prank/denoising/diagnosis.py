"""The second step of `denoise`: find out what the filter removed, and warn of what looks wrong."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from ..core import NO_TAIL, Responses
from ..data import Dataset, coherence_of, in_si
from ..errors import option, warn
from ..noise import survey_sample
from .methods import RECOMMENDED, Annotated
from .request import Request
from .result import Result
from .suspects.search import describe_kept, describe_suspects, describe_unexcited, find_suspects
from .suspects.tones import describe_peaks


def diagnose(
    request: Request,
    raw: Responses,
    filtered: Annotated,
    live: np.ndarray,
    dataset: Dataset | None = None,
    faults: Iterable[str] = (),
) -> Result:
    """Compare `raw` with `filtered`, both (responses, lines), and issue the warnings.

    `live` (outputs, inputs) tells which responses hold anything. Hz and labels come from the
    `dataset`, if there is one. `faults` are further warnings about the raw data.
    """
    noise = filtered.noise or survey_sample(raw, coherence_of(dataset))
    principal = filtered.principal
    suspects = find_suspects(raw, filtered.data, live.shape[1], request.plan.threads, noise)
    result = Result(
        data=cast(np.ndarray, filtered.data),  # `denoise_file` puts a map of its file here
        method=request.name,
        domain=request.plan.domain,
        prf=principal.selection if principal else None,
        prfs=principal.vectors if principal else None,
        hankel=tuple(filtered.hankel),
        classic=tuple(filtered.classic),
        noise=noise.rms,
        suspects=suspects,
        warnings=(),
        uncertainty=filtered.uncertainty,
    )
    texts = (
        *_data_warnings(live, raw.shape[1]),
        *_domain_warnings(request),
        *(_dataset_warnings(request, dataset) if dataset else ()),
        *faults,
        *describe_unexcited(noise.unexcited, dataset),
        *describe_kept(filtered.kept, dataset),
        *describe_peaks(filtered.peaks, (*live.shape, len(noise.unexcited)), dataset),
        *describe_suspects(suspects, dataset, bool(filtered.peaks[:, 3].any())),
        *filtered.warnings,
        *_stage_warnings(result),
    )
    for text in texts:
        warn(text, stacklevel=4)
    return replace(result, warnings=texts)


def _domain_warnings(request: Request) -> Iterator[str]:
    domain = request.settings.get("domain")
    if request.method.on_lines and domain == "time":
        yield f"The method {request.name!r} is defined on frequency lines, and was applied there."
    if "hankel" in request.method.stages and not request.method.on_prfs and domain == "frequency":
        yield "A Hankel filter on whole FRFs can flatten sharp peaks. Prefer the time domain."


def _data_warnings(live: np.ndarray, lines: int) -> Iterator[str]:
    """Warn of dead channels, and of data whose lines seem to come first."""
    dead = [tuple(pair) for pair in np.argwhere(~live).tolist()]
    if not live.any():
        yield "The data is all zero, and so is the result."
    elif dead:
        listed = ", ".join(map(str, dead[:6])) + (", …" if len(dead) > 6 else "")
        yield f"Dead channels are all zero and stay so: (output, input) = {listed}."
    if lines < 50 and len(live) > 4 * lines:
        yield (
            f"The data was taken as {len(live)} outputs of only {lines} lines. "
            f"If the lines come first, as in pyFBS, pass {option('axis', 0)}."
        )


def _stage_warnings(result: Result) -> Iterator[str]:
    for stage, selections in result.stages.items():
        for text, count in Counter(each.warning for each in selections if each.warning).items():
            share = f" ({count} of {len(selections)} matrices)" if len(selections) > 1 else ""
            remedy = f", or use {option('method', RECOMMENDED)}" if text == NO_TAIL else ""
            yield f"In the {stage} stage{share}, {text}{remedy}."


def _dataset_warnings(request: Request, dataset: Dataset) -> Iterator[str]:
    """Warn of data that was filtered before, and of unrelated units in one SVD."""
    if dataset.filtered_by:
        yield (
            f"The data was already filtered by {dataset.filtered_by}, so its noise, the "
            "uncertainty and an estimated verdict mean little. Filter the raw data."
        )
    if request.mixes_responses:
        si = in_si(dataset)
        for side in (si.outputs, si.inputs):
            if units := side.unrelated:
                yield (
                    f"The channels have units that cannot be converted, such as {units[0]} and "
                    f"{units[1]}. This filter follows the largest numbers, so its result depends "
                    f"on that choice. Give them one unit, or use {RECOMMENDED} with no rank."
                )
                break
