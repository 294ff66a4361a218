"""FRFs from one continuous force or several, averaged over segments."""

from dataclasses import replace
from itertools import islice

import numpy as np

from ...data import SHARED_EXCITATION, Message, Place, are_alike
from ...errors import InputError, guess, option, warn
from ..interpretation.axes import step_of
from ..interpretation.curves import Curve
from ..options import Options
from .averaging import Notes, as_curves, by_point, warn_if_unexplained, warn_of_unused
from .choosing import plan_cuts
from .combining import SAME_RATE
from .cuts import Cuts
from .estimator import UNTOLD, Estimate, h1
from .judging import named_hits
from .pulses import clipping
from .recordings import Recording

NOISY_BAND = 0.05  # of the lines may lie outside the force's band without a warning
PER_SENSOR = "With a file per sensor, name the force as file:channel."
UNUSED = {
    "periodic": "in an incomplete period, or in those before the steady state",
    "burst": "between the segments, or in a last burst that has lost its decay",
}


def from_shakers(found: list[Recording], options: Options) -> tuple[list[Curve], Notes]:
    """Average the segments of each set of DoFs into H1 FRFs, and note how for the metadata."""
    dropped, curves, texts = named_hits(found, options.hits), [], []
    if not (found := [each for each in found if each.number not in dropped]):
        raise InputError(f"{option('drop_hits').capitalize()} leaves no recording. Name fewer.")
    for group in by_point(found, options):
        for curve in (c for each in group for c in each.responses):
            if text := clipping(curve.values, curve.place):
                warn(text)
        steps = [step_of(each.forces[0].abscissa) for each in group]
        if np.ptp(steps) > SAME_RATE * steps[0]:
            raise InputError("The recordings differ in their sampling rate. Read them separately.")
        records, inputs = [each.records for each in group], len(group[0].forces)
        cuts = plan_cuts(records, inputs, options)
        estimate = _averaged(records, inputs, cuts)
        _judge_shakers(group, estimate)
        why = UNUSED.get(cuts.kind, "at the ends, under the window")
        warn_of_unused(group[0], cuts.left_out(records), f"It lies {why}")
        drive = group[0].forces[0].values
        curves += [replace(c, drive=drive) for c in as_curves(group[0], estimate, cuts.window)]
        _warn_of_band(estimate, curves[-1].abscissa, options)
        forces = f"{inputs} forces" if inputs > 1 else "1 force"
        texts.append(
            f"H1 of {cuts.kind} excitation by {forces}, over "
            f"{estimate.averages} × {cuts.length} samples, with the taper {cuts.taper}"
        )
    text = "; ".join(dict.fromkeys(texts))
    if len({each.forces[0].source for each in found}) > 1:
        guess(f"The files are taken for runs of one test. {PER_SENSOR}", quiet=True)
    if options.segment is None:
        guess(f"The FRFs are the {text}. Or set {option('excitation or segment')}.")
    return curves, {"estimate": text}


def _averaged(records: list[np.ndarray], inputs: int, cuts: Cuts) -> Estimate:
    """Estimate H1 from `records`, each (channels, samples), and from the early and late half."""
    # Whole recordings go to one half, as many together as it takes to separate the forces.
    runs = [len(each) for each in cuts.starts if each]  # one may be shorter than a period
    sizes = [1] * runs[0] if len(runs) == 1 else runs
    middle = sum(sizes[: len(sizes) // (2 * inputs) * inputs or len(sizes) // 2])
    segments = cuts.segments(records)
    estimate = h1(islice(segments, middle), inputs, segments)
    if not estimate.halves:
        return estimate
    if len(runs) == 1 and cuts.kind in ("sweep", "transient"):
        return estimate.without_halves("each holds another part of the excitation")
    forces = islice(cuts.segments([each[:1] for each in records]), 0, middle + 1, middle)
    if (len(runs) == 1 and cuts.kind == "periodic") or are_alike(*np.vstack([*forces])):
        return estimate.without_halves(f"they {SHARED_EXCITATION}")
    return estimate


def _judge_shakers(repeats: list[Recording], estimate: Estimate) -> None:
    excited, chance = estimate.excited, estimate.chance
    mean = estimate.coherence[:, excited].mean(axis=1) if excited.any() else np.zeros(1)
    is_chance = (mean < 1.5 * chance).all() and (estimate.explained < 4 * chance).all()
    if not excited.any() or (chance < UNTOLD and is_chance):
        raise InputError(
            f"There is no impact in {repeats[0].forces[0].place}, and no response follows it as a "
            f"shaker's force. Check it, or name the right one with {option('force')}. {PER_SENSOR}"
        )
    warn_if_unexplained(repeats, estimate, f"If its peaks are sharp, raise {option('segment')}.")


def _warn_of_band(estimate: Estimate, hertz: np.ndarray, options: Options) -> None:
    """Name the band of the whole force, if the lines that are kept reach well beyond it."""
    step, excited = hertz[1], estimate.excited[1:]
    low, high = hertz[1:][excited][[0, -1]] if excited.any() else (0, 0)
    band = options.band
    kept = hertz if band is None else hertz[(band[0] <= hertz) & (hertz <= band[1])]
    beyond = np.count_nonzero((kept < low - step) | (kept > high + step))
    if beyond > NOISY_BAND * len(kept):
        place = Place(f"{low:.4g} to {high:.4g} Hz", hertz=(float(low), float(high)))
        remedy = f", and the FRFs are noise beyond. Cut that off with {option('band')}."
        warn(Message("The force excites only ", place, remedy))
