"""The table of methods, which the command line, the config check, the plots and the studies ask."""

from dataclasses import dataclass, field

import numpy as np

from .. import core
from ..adaptive import Adaptation
from ..core import Filter, Filtered, Plan, Responses
from ..noise import Survey


@dataclass(frozen=True)
class Method:
    """A filter, and all that others need to know of it.

    Attributes
    ----------
    run
        The function from (responses, lines) and a `Plan` to `Filtered` or `Annotated`.
    label, colour
        How every figure shows it. The colours are safe for the colour-blind (Okabe and Ito).
    stages
        The stages whose rank rule it takes.
    memory_gb
        What it holds beside the blocks of `denoise_file`, or None if it needs all the data at
        once. To work on disk, it must hand its result to `plan.store`, and take time signals.
    on_lines
        Whether it works on frequency lines whatever the domain.
    on_prfs
        Whether its Hankel stage works on PRFs. On whole FRFs the paper advises it only in time.
    has_uncertainty
        Whether it gives the expected error of each value.
    needs_rank
        Whether its stages need a rank rule. If not, a PRF rule truncates its result, and only
        where that rule is given for this very run.
    fits_resonances
        Whether its result is a sum of resonances. It then gets all FRFs in one form. For
        `passive` it gets each reciprocal pair merged, and is mended so that it stays causal.
    scree_unit
        The unit of its singular values, if that is not the data's.
    """

    run: Filter
    label: str
    colour: str
    stages: tuple[str, ...] = ()
    memory_gb: float | None = None
    on_lines: bool = False
    on_prfs: bool = False
    has_uncertainty: bool = False
    needs_rank: bool = True
    fits_resonances: bool = False
    scree_unit: str = ""


@dataclass(frozen=True)
class Annotated(Filtered):
    """What a method beyond the paper can add to its result.

    `uncertainty` has the rms error of each value, in the shape of `data`. `peaks` has a row for
    each spike or tone: its response, its line, its power over the noise, and 1 if it was removed.
    `kept` (lines,) flags where the raw data stays, since its noise could not be told from signal.
    `noise` is that of the raw data, if the method has surveyed it.
    """

    uncertainty: np.ndarray | None = None
    peaks: np.ndarray = field(default_factory=lambda: np.empty((0, 4)))
    warnings: tuple[str, ...] = ()
    kept: np.ndarray = field(default_factory=lambda: np.empty(0, bool))
    noise: Survey | None = None

    @classmethod
    def of(cls, filtered: Filtered) -> "Annotated":
        return cls(**vars(filtered))


def adaptive(responses: Responses, plan: Plan) -> Annotated:
    """Run our own filter on (responses, lines), a group of responses at a time."""
    run = Adaptation(responses, plan)
    errors = np.empty(responses.shape) if plan.keeps_details and run.has_enough_lines else None

    def group(rows: slice) -> np.ndarray:
        clean, its_errors = run.filtered(rows)
        if errors is not None:
            errors[rows] = its_errors
        return clean

    data, warnings = plan.store(group, run.groups), tuple(run.warnings)
    return Annotated(
        data,
        run.principal,
        uncertainty=errors,
        peaks=run.peaks,
        warnings=warnings,
        kept=run.kept,
        noise=run.noise,
    )


METHODS = {
    "classic": Method(core.classic_tsvd, "Classic TSVD", "#8C6D31", ("classic",), on_lines=True),
    "prf": Method(core.prf_tsvd, "PRF", "#E69F00", ("prf",), memory_gb=0),
    "hankel": Method(core.hankel_tsvd, "Hankel", "#56B4E9", ("hankel",), memory_gb=0),
    "ph": Method(core.prf_then_hankel, "PH", "#009E73", ("prf", "hankel"), memory_gb=0),
    "hp": Method(core.hankel_then_prf, "HP", "#CC79A7", ("hankel", "prf"), memory_gb=0),
    "hip": Method(
        core.hankel_in_prf, "HiP", "#0072B2", ("prf", "hankel"), memory_gb=0, on_prfs=True
    ),
    "adaptive": Method(
        adaptive,
        "Adaptive",
        "#D55E00",
        ("prf",),
        memory_gb=0.3,  # one group of responses
        on_lines=True,
        has_uncertainty=True,
        needs_rank=False,
        fits_resonances=True,
        scree_unit="noise level",
    ),
}
RECOMMENDED = "adaptive"  # for measured data: the default, and what a message suggests


def default_method(settings: dict) -> str:
    """Return the method for a call that names none: HiP if it has one of the paper's `settings`."""
    of_the_paper = ("domain", "solver", "window", *core.STAGES)
    return "hip" if any(settings.get(each) is not None for each in of_the_paper) else RECOMMENDED


def methods_with_uncertainty() -> str:
    """Name them for a message, such as "adaptive"."""
    return " or ".join(name for name, method in METHODS.items() if method.has_uncertainty)
