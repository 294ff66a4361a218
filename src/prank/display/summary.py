"""Datasets and results in words, for the command line and the reports."""

from collections.abc import Sequence

import numpy as np

from ..core import Selection
from ..data import COMPANIONS, Dataset, and_more
from ..denoising import Result, passive_share, passivity, reciprocity


def describe_dataset(dataset: Dataset) -> dict[str, str]:
    outputs, inputs, lines = dataset.data.shape
    held = [name.replace("_", " ") for name in COMPANIONS if getattr(dataset, name) is not None]
    first, last = dataset.abscissa[[0, -1]]
    return {
        "Kind": "FRFs" if dataset.is_frf else "time signals",
        "Size": f"{outputs} × {inputs} × {lines} (outputs × inputs × lines)",
        "Measured": f"{len(dataset.pairs)} of {outputs * inputs} pairs",
        "Grid": f"{first:g} to {last:g} {dataset.axis_unit}, in steps of {dataset.step:g}",
        "Outputs": listed([each.label or "unnamed" for each in dataset.outputs]),
        "Inputs": listed([each.label or "unnamed" for each in dataset.inputs]),
        "Units": listed(list(dict.fromkeys(each or "not given" for each in dataset.units))),
        **({"Estimate": dataset.metadata["estimate"]} if "estimate" in dataset.metadata else {}),
        **({"Guessed": " ".join(guesses)} if (guesses := dataset.metadata.get("guesses")) else {}),
        **({"Also holds": " and ".join(held)} if held else {}),
    }


def describe_stages(result: Result) -> dict[str, str]:
    stages = {f"{name} stage": describe_stage(each) for name, each in result.stages.items()}
    verdict = "NOT only noise; see the warning" if result.suspects else "looks like noise"
    return {
        "Method": f"{result.method}, in the {result.domain} domain",
        **stages,
        "Removed part": verdict,
    }


def describe_result(dataset: Dataset, result: Result) -> dict[str, str]:
    bands = zip(np.array_split(dataset.hertz, 4), np.array_split(result.noise, 4), strict=True)
    unit = dataset.axis_unit if dataset.is_frf else "Hz"
    noise = (
        f"{np.median(rms):.2g} at {f[0]:g} to {f[-1]:g} {unit}" for f, rms in bands if len(rms)
    )
    return {
        **describe_stages(result),
        "Noise (rms)": "; ".join(noise),
        **describe_physics(dataset, result.data),
    }


def describe_physics(dataset: Dataset, filtered: np.ndarray) -> dict[str, str]:
    """Give reciprocity and passivity before and after, where the labels allow it. 1 is ideal."""
    checks = {"Reciprocity": reciprocity, "Passivity": passivity, "Matrix passivity": passive_share}
    return {
        name: f"{before:.3f} before, {measure(dataset, filtered):.3f} after"
        for name, measure in checks.items()
        if (before := measure(dataset, dataset.data)) is not None
    }


def describe_stage(selections: Sequence[Selection]) -> str:
    ranks, size = [each.rank for each in selections], len(selections[0].singular_values)
    if len(ranks) == 1:
        return f"kept rank {ranks[0]} of {size}"
    if len(ranks) <= 12:
        return f"kept ranks {', '.join(map(str, ranks))} of {size}"
    spread = f"{min(ranks)} to {max(ranks)} (median {np.median(ranks):g})"
    return f"kept ranks {spread} of {size}, in {len(ranks)} matrices"


def listed(names: Sequence[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + and_more(len(names) - most)
