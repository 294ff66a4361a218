"""FRFs from one continuous force or several, averaged over segments."""

from dataclasses import replace

import numpy as np

from ...data import SHARED_EXCITATION, Message, Place, are_alike
from ...errors import InputError, guess, warn
from ..interpretation.curves import Curve
from ..options import Options
from .averaging import AGREEING, Notes, as_curves, by_point, line_step, lines_of, warn_of_unplugged
from .combining import SAME_RATE
from .cuts import FADE, LEFT_OUT, Cuts, plan_cuts, whole_records
from .estimator import Estimate, h1
from .judging import named_hits
from .pulses import clipping
from .recordings import Recording

UNBIASED = 0.995  # of each response: a window that keeps so much of it coherent has done no harm
FADED = 0.01  # of a record; more would reach far down the band of a logarithmic sweep
UNTOLD = 0.25  # a coherence that chance alone brings so high tells nothing
NOISY_BAND = 0.05  # of the lines may lie outside the force's band without a warning


def from_shakers(found: list[Recording], options: Options) -> tuple[list[Curve], Notes]:
    """Average the segments of each set of DoFs into H1 FRFs, and note how for the metadata."""
    dropped, curves, texts = named_hits(found, options.listed("drop_hits")), [], []
    if not (found := [each for each in found if each.number not in dropped]):
        raise InputError("The option drop_hits leaves no recording. Name fewer.")
    for group in by_point(found, options):
        for curve in (c for each in group for c in each.responses):
            if text := clipping(curve.values, curve.place):
                warn(text)
        steps = [line_step(each.forces[0], 1) for each in group]
        if np.ptp(steps) > SAME_RATE * steps[0]:
            raise InputError("The recordings differ in their sampling rate. Read them separately.")
        records, inputs = [each.records for each in group], len(group[0].forces)
        cuts = plan_cuts(records, inputs, options.segment, options.taper and options.taper.lower())
        estimate = _averaged(records, inputs, cuts)
        # A sweep gains little from averaging, so it keeps a window only if that does no harm.
        is_free = not (options.segment or options.taper) and len(records) >= inputs
        is_biased = cuts.taper != "none" and estimate.explained.min() < UNBIASED
        if cuts.kind == "sweep" and is_free and is_biased:
            cuts = whole_records(records, cuts.kind, FADE)
            estimate = _averaged(records, inputs, cuts)
        _judge_shakers(group, estimate)
        _warn_of_unused(group[0], cuts, records)
        _warn_of_band(estimate, lines_of(group[0].forces[0], cuts.length), options)
        drive = group[0].forces[0].values
        curves += [replace(c, drive=drive) for c in as_curves(group[0], estimate, _window(cuts))]
        forces = f"{inputs} forces" if inputs > 1 else "1 force"
        texts.append(
            f"H1 of {cuts.kind} excitation by {forces}, over "
            f"{estimate.averages} × {cuts.length} samples, with the taper {cuts.taper}"
        )
    text = "; ".join(dict.fromkeys(texts))
    if options.segment is None:
        guess(f"The FRFs are the {text}. The options segment and taper change that.")
    return curves, {"estimate": text}


def _window(cuts: Cuts) -> np.ndarray:
    from scipy.signal import get_window

    if cuts.taper == FADE:  # an abrupt end would leak into all lines, and a fade only into the last
        left = np.arange(cuts.length, 0, -1) / (FADED * cuts.length)
        return np.sin(np.pi / 2 * np.minimum(left, 1)) ** 2
    try:
        name = {"none": "boxcar", "hanning": "hann"}.get(cuts.taper, cuts.taper)
        return get_window(name, cuts.length)
    except ValueError:
        raise InputError(
            f"The taper {cuts.taper!r} does not suit {cuts.kind} excitation. Choose hann, "
            "hamming, flattop or none."
        ) from None


def _averaged(records: list[np.ndarray], inputs: int, cuts: Cuts) -> Estimate:
    """Estimate H1 from `records`, each (channels, samples), and from the early and late half."""
    segments, window = cuts.segments(records), _window(cuts)
    # Whole recordings go to one half, as many together as it takes to separate the forces.
    blocks = [[each] for each in segments[0]] if len(segments) == 1 else segments
    middle = len(blocks) // (2 * inputs) * inputs or len(blocks) // 2
    first = [segment for block in blocks[:middle] for segment in block]
    second = [segment for block in blocks[middle:] for segment in block]

    def tapered(segment: np.ndarray) -> np.ndarray:
        if cuts.taper == "none":
            return segment
        # An offset would leak into the first lines.
        return (segment - segment.mean(axis=1, keepdims=True)) * window

    estimate = h1(map(tapered, first), inputs, map(tapered, second))
    single = cuts.kind if len(records) == 1 else None  # the excitation of a single recording
    if estimate.halves and single == "sweep" and cuts.taper != "none":
        return estimate.without_halves("each holds another part of the sweep")
    if estimate.halves and (single == "periodic" or are_alike(first[0][0], second[0][0])):
        return estimate.without_halves(f"they {SHARED_EXCITATION}")
    return estimate


def _judge_shakers(repeats: list[Recording], estimate: Estimate) -> None:
    recording = repeats[0]
    excited, chance = estimate.excited, len(recording.forces) / estimate.averages
    mean = estimate.coherence[:, excited].mean(axis=1) if excited.any() else np.zeros(1)
    is_chance = (mean < 1.5 * chance).all() and (estimate.explained < 4 * chance).all()
    if not excited.any() or (chance < UNTOLD and is_chance):
        raise InputError(
            f"There is no impact in {recording.forces[0].place}, and no response follows it as a "
            "shaker's force. Check the channel, or name the right one with the option force."
        )
    for output, (curve, share) in enumerate(
        zip(recording.responses, estimate.explained, strict=True)
    ):
        # The coherence of few averages is high for any channel.
        if chance >= UNTOLD and warn_of_unplugged(repeats, output):
            continue
        if share < AGREEING:
            warn(
                f"The force accounts for only {share:.0%} of {curve.place}. If its peaks are "
                "sharp, raise the option segment. If it is not in use, pick the others with the "
                "option match."
            )


def _warn_of_unused(recording: Recording, cuts: Cuts, records: list[np.ndarray]) -> None:
    if (lost := cuts.left_out(records)).max() > LEFT_OUT:
        why = {
            "periodic": "It lies in an incomplete period, or in those before the steady state",
            "burst": "It lies between the segments, or in a last burst that has lost its decay",
        }.get(cuts.kind, "It lies at the ends, under the window")
        warn(
            f"The estimate leaves out {lost.max():.0%} of the energy of "
            f"{[*recording.forces, *recording.responses][lost.argmax()].place}. {why}."
        )


def _warn_of_band(estimate: Estimate, hertz: np.ndarray, options: Options) -> None:
    """Name the band of the whole force, if the lines that are kept reach well beyond it."""
    step, excited = hertz[1], estimate.excited[1:]
    low, high = hertz[1:][excited][[0, -1]] if excited.any() else (0, 0)
    band = options.band
    kept = hertz if band is None else hertz[(band[0] <= hertz) & (hertz <= band[1])]
    beyond = np.count_nonzero((kept < low - step) | (kept > high + step))
    if beyond > NOISY_BAND * len(kept):
        place = Place(f"{low:.4g} to {high:.4g} Hz", hertz=(float(low), float(high)))
        remedy = ", and the FRFs are noise beyond. Cut that off with the option band."
        warn(Message("The force excites only ", place, remedy))
