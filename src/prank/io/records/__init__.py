"""From time records of forces and responses to FRFs."""

from dataclasses import replace

import numpy as np

from ...errors import InputError, option
from ..interpretation.curves import Curve, check_finite, check_grids, choose
from ..options import Options
from .averaging import Notes
from .combining import in_one_unit, on_one_clock
from .hammer import from_hammer
from .pulses import DEFAULT_WINDOWS, is_impact
from .recordings import Recording, cubes_as_hits, find_forces, split_recordings, with_file_names
from .shakers import from_shakers


def to_frfs(curves: list[Curve], options: Options) -> tuple[list[Curve], Notes]:
    """Estimate H1 FRFs if the records hold forces and responses. Else return the chosen curves."""
    curves, forces = with_file_names(cubes_as_hits(curves), options.listed("force"))
    options = replace(options, force=forces)
    chosen = choose(curves, options.listed("match"))
    if np.iscomplexobj(chosen[0].values) or options.listed("force") == ["none"]:
        return chosen, {}
    # `match` picks among the responses, and need not pick their force too. A force's number
    # counts all channels.
    is_part, found = len(chosen) < len(curves), []
    if not (is_part and any(map(str.isdecimal, options.listed("force")))):
        found = _recordings(chosen, options, may_fail=is_part)
    if not found and is_part:
        wanted = set(chosen)
        marked = [replace(each, is_chosen=each in wanted) for each in curves]
        found = [
            replace(each, responses=responses)
            for each in _recordings(marked, options, may_fail=False)
            if (responses := [c for c in each.responses if c.is_chosen])
        ]
    if not found:
        if options.wants_frfs and not options.listed("force"):
            raise InputError(f"No channel is known as the force. Name it with {option('force')}.")
        return chosen, {}
    return frfs_of(found, options)


def frfs_of(found: list[Recording], options: Options) -> tuple[list[Curve], Notes]:
    """Average recordings into H1 FRFs, as hits or as runs of shakers. An option beats the guess."""
    if (options.segment or 0) > (samples := min(len(each.forces[0].values) for each in found)):
        raise InputError(f"The records have only {samples} samples. Lower {option('segment')}.")
    if options.excitation:
        by_hammer = options.excitation == "impact"
    elif (taper := (options.taper or "none").lower()) != "none":
        by_hammer = taper.startswith(tuple(DEFAULT_WINDOWS))
    else:
        by_hammer = sum(is_impact(each.forces[0].values) for each in found) >= len(found) / 2
    return (from_hammer if by_hammer else from_shakers)(in_one_unit(found), options)


def _recordings(curves: list[Curve], options: Options, may_fail: bool) -> list[Recording]:
    """Sort the curves into recordings on one clock. The list is empty if there is no force."""
    found = split_recordings(curves, options.listed("force"))
    try:
        forces = [find_forces(channels, options.listed("force")) for channels in found]
    except InputError:
        if may_fail:
            return []
        raise
    if not any(forces) or len(curves) == 1 or (may_fail and len(forces[0]) == len(found[0])):
        return []
    recordings = []
    for number, (channels, own) in enumerate(zip(found, forces, strict=True), 1):
        if not own or len(own) == len(channels):
            hit = f"Hit {number}, in {channels[0].source.name},"
            raise InputError(f"{hit} lacks its force or its responses. Set {option('force')}.")
        for curve in {id(each.abscissa): each for each in channels}.values():
            check_grids([curve])
        for curve in channels:
            check_finite(curve)
        responses = [each for each in channels if each not in own]
        check_grids(together := on_one_clock([*own, *responses]))
        recordings.append(Recording(number, together[: len(own)], together[len(own) :]))
    return recordings
