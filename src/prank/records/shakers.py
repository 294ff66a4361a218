"""FRFs from one continuous force or several, averaged over segments."""

from collections.abc import Iterator

import numpy as np

from ..dataset import Halves
from ..errors import InputError, warn
from ..files.curves import Curve
from ..files.options import Options
from .averaging import AGREEING, Notes, as_curves, by_point, line_step
from .estimator import Estimate, h1_with_halves
from .excitation import Cuts, are_alike, plan_cuts
from .judging import named_hits
from .pulses import clipping
from .recordings import Recording


def from_shakers(found: list[Recording], options: Options) -> tuple[list[Curve], Notes]:
    from scipy.signal import get_window

    dropped, curves, texts = named_hits(found, options.listed("drop_hits")), [], []
    if not (found := [each for each in found if each.number not in dropped]):
        raise InputError("drop_hits leaves no recording. Name fewer.")
    for group in by_point(found, options):
        for curve in (c for each in group for c in each.responses):
            if text := clipping(curve.values, curve.place):
                warn(text)
        steps = [line_step(each.forces[0], 1) for each in group]
        if np.ptp(steps) > 1e-4 * steps[0]:
            raise InputError("The recordings differ in their sampling rate. Read them separately.")
        records, inputs = [each.records for each in group], len(group[0].forces)
        cuts = plan_cuts(records, inputs, options.segment, options.taper and options.taper.lower())
        try:
            window = get_window(
                {"none": "boxcar", "hanning": "hann"}.get(cuts.taper, cuts.taper), cuts.length
            )
        except ValueError:
            raise InputError(
                f"The taper {cuts.taper!r} does not suit {cuts.kind} excitation. Choose hann, "
                "hamming, flattop or none."
            ) from None
        estimate, halves = _averaged(records, inputs, cuts, window)
        _judge_shakers(group[0], estimate, line_step(group[0].forces[0], cuts.length))
        curves += as_curves(group[0], estimate, halves, window)
        texts.append(
            f"H1 of {cuts.kind} excitation by {inputs} force{'s' * (inputs > 1)}, over "
            f"{estimate.averages} × {cuts.length} samples, with the taper {cuts.taper}"
        )
    text = "; ".join(dict.fromkeys(texts))
    if options.segment is None:
        warn(f"The FRFs are the {text}. The options segment and taper change that.")
    return curves, {"estimate": text}


def _averaged(
    records: list[np.ndarray], inputs: int, cuts: Cuts, window: np.ndarray
) -> tuple[Estimate, Halves | None]:
    """The estimate from `records`, each (channels, samples), and its earlier and later half."""
    segments = [
        [record[:, k : k + cuts.length] for k in starts]
        for record, starts in zip(records, cuts.starts, strict=True)
    ]
    # Whole recordings go to one half, as many together as it takes to separate the forces.
    blocks = [[each] for each in segments[0]] if len(segments) == 1 else segments
    middle = len(blocks) // (2 * inputs) * inputs or len(blocks) // 2
    first, second = (
        [s for each in half for s in each] for half in (blocks[:middle], blocks[middle:])
    )

    def tapered(half: list[np.ndarray]) -> Iterator[np.ndarray]:
        for each in half:  # an offset would leak into the first lines
            yield (
                each if cuts.taper == "none" else (each - each.mean(axis=1, keepdims=True)) * window
            )

    estimate, halves = h1_with_halves(tapered(first), tapered(second), inputs)
    if halves and len(records) == 1 and cuts.kind == "sweep" and cuts.taper != "none":
        halves = Halves.refused(estimate.frfs, "each holds another part of the sweep")
    elif halves and (
        (len(records) == 1 and cuts.kind == "periodic") or are_alike(first[0][0], second[0][0])
    ):
        halves = Halves.refused(estimate.frfs, "they share their excitation, and so its distortion")
    return estimate, halves


def _judge_shakers(recording: Recording, estimate: Estimate, step: float) -> None:
    excited, chance = estimate.excited, len(recording.forces) / estimate.averages
    mean = estimate.coherence[:, excited].mean(axis=1) if excited.any() else np.zeros(1)
    if not excited.any() or (
        chance < 0.25 and (mean < 1.5 * chance).all() and (estimate.explained < 4 * chance).all()
    ):
        raise InputError(
            f"There is no impact in {recording.forces[0].place}, and no response follows it as a "
            "shaker's force. Check the channel, or name the right one with the option force."
        )
    for curve, share in zip(recording.responses, estimate.explained, strict=True):
        if share < AGREEING:
            warn(
                f"The force accounts for only {share:.0%} of {curve.place}. If its peaks are "
                "sharp, set a longer segment. If it is not in use, pick the others with match."
            )
    first, last = np.flatnonzero(excited[1:])[[0, -1]] + 1 if excited[1:].any() else (0, 0)
    if last - first < 0.95 * len(excited) - 2:
        warn(
            f"The force excites only {first * step:.4g} to {last * step:.4g} Hz, and the FRFs are "
            "noise beyond. Cut that off with the option band."
        )
