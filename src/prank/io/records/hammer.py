"""FRFs from hits: cut, judged, windowed on request, and averaged."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ...errors import InputError, option
from ..interpretation.curves import Curve, check_grids
from ..options import Options, presume
from .averaging import Notes, as_curves, by_point, warn_if_unexplained, warn_of_unused
from .combining import of_one_length
from .cuts import share_outside
from .estimator import h1
from .judging import kept_hits, named_hits
from .pulses import hammer_windows, hit_starts, is_impact, windowed
from .recordings import Recording


def from_hammer(found: list[Recording], options: Options) -> tuple[list[Curve], Notes]:
    """Average the hits at each point into H1 FRFs, and note how for the metadata."""
    if any(len(each.forces) > 1 for each in found):
        raise InputError(f"A hammer test has one force. Name only that with {option('force')}.")
    windows = hammer_windows(options.taper)
    pieces = (piece for each in found for piece in _single_hits(each, options.segment))
    hits = of_one_length([replace(piece, number=k) for k, piece in enumerate(pieces, 1)])
    check_grids([each.forces[0] for each in hits])
    dropped = named_hits(hits, options.hits)
    repeats: dict[tuple, list[Recording]] = defaultdict(list)
    for group in by_point(hits, options):
        for hit in kept_hits(group, dropped, options.hits):
            # A response is averaged over all its hits, whichever others were recorded with it.
            point = hit.forces[0].source if options.ignore_dofs else None
            for position, curve in enumerate(hit.responses):
                key = point, curve.output.label or position, hit.forces[0].output.label
                repeats[key].append(replace(hit, responses=[curve]))
    curves = []
    for group in repeats.values():
        records = [windowed(h.records, windows) if windows else h.records for h in group]
        # Every other hit, so that a drift during the test is in both halves.
        estimate = h1(records[1::2], 1, records[::2])
        curves += as_curves(group[0], estimate, np.ones(len(group[0].forces[0].values)))
        remedy = f"Its hits disagree: leave the bad ones out with {option('drop_hits')}."
        if len({hit.forces[0].source for hit in group}) > 1:
            remedy += f" If each file is another point, set {option('ignore_dofs')}."
        warn_if_unexplained(group, estimate, remedy)
    counts = sorted({len(group) for group in repeats.values()})
    used = ", ".join(f"{name} window {value:g}" for name, value in windows.items())
    count = f"{counts[0]} to {counts[-1]}" if len(counts) > 1 else str(counts[0])
    presume("The force is taken for a hammer's", "excitation")
    noun = "hit" if count == "1" else "hits"
    notes: Notes = {"estimate": f"H1 of {count} hammer {noun}, {used or 'no window'}"}
    if "exponential" in windows:
        notes["window_decay"] = float(-np.log(windows["exponential"]) * curves[0].abscissa[1])
    return curves, notes


def _single_hits(recording: Recording, segment: int | None) -> list[Recording]:
    """Cut a record with several hits into one for each, by the option segment or by packets."""
    force = recording.forces[0]
    length, samples = segment or force.packet, len(force.values)
    if not length or length == samples:
        return [recording]
    if segment:
        starts = hit_starts(force.values, segment)
        lost = share_outside([recording.records], [[(k, k + segment) for k in starts]])
        warn_of_unused(recording, lost, f"Unless that is noise, let {option('segment')} hold a hit")
    else:
        starts, level = list(range(0, samples, length)), 0.1 * np.ptp(force.values)
        packets = (force.values[k : k + length] for k in starts)
        if samples % length or not all(is_impact(p) and np.ptp(p) > level for p in packets):
            return [recording]

    def cut(curves: list[Curve], start: int) -> list[Curve]:
        span = slice(start, start + length)
        return [replace(c, values=c.values[span], abscissa=c.abscissa[:length]) for c in curves]

    return [Recording(0, cut(recording.forces, k), cut(recording.responses, k)) for k in starts]
