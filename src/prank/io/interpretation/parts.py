"""Tell what each trace of a block is, and join the parts of complex responses."""

import re
from dataclasses import replace

import numpy as np

from ...data import conversion, parse
from ...errors import InputError, guess, option
from ..options import LAYOUTS, Options, presume
from .axes import kind_of, seconds_in
from .labels import channel, is_force
from .shapes import are_phases, is_peaked, layout_of, likely_coherences, looks_magnitude_only
from .stated import Block, Trace
from .words import AXES, DECIBELS, DEGREES, FORCES, PARTS, RADIANS, has, only, spaced, without

PARTNERS = {"real": "imag", "imag": "real", "magnitude": "phase", "phase": "magnitude"}
REFERENCE = re.compile(r"db\W*re(?:f\.?)?\s*(\d[\d.]*(?:e[-+]?\d+)?)?\s*([^\])]*)", re.IGNORECASE)
LEFTOVERS = re.compile(r"(?i)\bpart\b|(?<=\b[XYZ]) trans\b|\(\W*\)|\[\W*\]")
LEAST_LINE_STEP = 0.02  # an unnamed axis with finer steps is more likely seconds than Hz
TURN = 2 * np.pi
BOTH_PARTS = "Save it complex, or as parts named real and imag, or magnitude and phase."


def responses_in(block: Block, options: Options) -> Block:
    """Return the time records or complex responses of a block, whose traces have been scaled."""
    axis, layout = block[0].axis, options.columns
    if layout != "time" and all(each.sides and each.role == "signal" for each in block):
        layout = None  # the option is for tables, and these are the channels of a recorder
    if any(np.iscomplexobj(each.values) for each in block):
        return _complex_responses(block)
    if layout == "time" or (not layout and seconds_in(axis.unit)):
        if not layout and has(axis.name, AXES["frequency"]) and are_paired(as_parts(block)):
            remedy = f"For FRFs, set {option('columns')}, and {option('step')} in Hz."
            guess(f"{axis.name!r} is in {axis.unit!r}, so the columns are time signals. {remedy}")
        return block
    parts = as_parts(block)
    if not layout and not are_paired(parts) and _are_records(block, options):
        return block
    parts = _with_unnamed_coherences(parts, layout)
    is_polar = any(each.role in ("phase", "imag") for each in parts)
    forces = [each for each in parts if is_polar and _is_force_spectrum(each)]
    coherences = [each for each in parts if each.role == "coherence"]
    parts = [each for each in parts if each.role != "coherence" and each not in forces]
    if not parts:
        raise InputError("It holds only coherences. Export the FRFs too.")
    if not layout and not any(each.role for each in parts):
        layout = _layout_by_values(parts, options)
    elif not layout and kind_of(axis) != "frequency" and are_paired(parts):
        presume("By their names, the channels are parts of FRFs", "columns")
    responses = _joined(_in_layout(parts, layout) if layout else parts, options)
    responses = _with_companions(responses, coherences, "coherence")
    return _with_companions(responses, forces, "force_spectrum")


def _remedy() -> str:
    return f"Set {option('columns')} to {', '.join(LAYOUTS[:-1])} or {LAYOUTS[-1]}."


def _complex_responses(block: Block) -> Block:
    real = as_parts([each for each in block if not np.iscomplexobj(each.values)])
    for each in block:
        if has(each.unit, DECIBELS):
            raise InputError(f"{each.name} is complex, but in {each.unit}. Save it without dB.")
    if odd := [each.name for each in real if each.role != "coherence"]:
        raise InputError(f"The column {odd[0]!r} is real among complex ones. Export it apart.")
    responses = [each for each in block if np.iscomplexobj(each.values)]
    return _with_companions(responses, real, "coherence") if real else responses


def as_parts(block: Block) -> Block:
    """Give each trace its role, and take that word out of its name.

    A name can fit several, as "Phase 2 Re" does. The role counts whose partner is there too.
    """
    choices = [_choices(each) for each in block]
    found = {choice for each in choices for choice in each}
    parts = []
    for trace, own in zip(block, choices, strict=True):
        role, name = next((c for c in own if (PARTNERS.get(c[0]), c[1]) in found), own[0])
        # Words such as "dB" in a name stand in for a unit that is not stated.
        parts.append(replace(trace, role=role, name=name, unit=_unit_of(trace, role)))
    return parts


def _choices(trace: Trace) -> list[tuple[str, str]]:
    """List each role that the trace could have, with what is then left of its name."""
    if trace.role in PARTS and not has(trace.unit, DECIBELS):
        return [(trace.role, trace.name)]
    roles = [role for role, words in PARTS.items() if has(trace.name, words)]
    if has(trace.unit, DECIBELS):
        roles = ["magnitude"]
    elif only(trace.unit, DEGREES | RADIANS) and not {"real", "imag"} & {*roles}:
        roles = ["phase"]
    elif trace.unit.strip("-1") and len(roles) > 1:  # a coherence has no unit
        roles = [role for role in roles if role != "coherence"]
    return [(role, _bare(trace.name, role)) for role in roles] or [("", trace.name)]


def _bare(name: str, role: str) -> str:
    stripped = without(name, PARTS[role])
    stripped = without(spaced(stripped), PARTS[role]) if has(stripped, PARTS[role]) else stripped
    return " ".join(LEFTOVERS.sub("", stripped).strip(" _-:.()[]|").split())


def _unit_of(trace: Trace, role: str) -> str:
    if role == "magnitude" and has(trace.name, DECIBELS) and not has(trace.unit, DECIBELS):
        level = REFERENCE.search(trace.name)
        return level[0] if level else f"dB re 1 {trace.unit}"
    if role == "phase" and not conversion(trace.unit, "rad") and not has(trace.unit, DEGREES):
        if has(trace.name, DEGREES):
            return "deg"
        return "rad" if has(trace.name, RADIANS) else ""
    return trace.unit


def are_paired(parts: Block) -> bool:
    """Tell whether each imaginary part has a real one, or each phase a magnitude."""
    roles = [each.role for each in parts]
    sizes = roles.count("magnitude") or roles.count("")
    return 0 < roles.count("imag") == roles.count("real") or 0 < roles.count("phase") == sizes


def _are_records(block: Block, options: Options) -> bool:
    kind = kind_of(block[0].axis)
    if kind in ("frequency", "order"):
        if all(each.role == "signal" for each in block):
            raise InputError(f"It is real over frequency, so magnitude-only. {BOTH_PARTS}")
        return False
    has_force = any(is_force(channel(each.name, each.unit)) for each in block)
    stated = any(each.role == "signal" for each in block)
    return kind == "time" or stated or has_force or options.wants_frfs


def _with_unnamed_coherences(parts: Block, layout: str | None) -> Block:
    """Mark the columns beside the pairs as coherences, if their values fit that."""
    if any(each.role == "coherence" for each in parts):
        return parts
    places = likely_coherences([each.values for each in parts], must_be_pairs=bool(layout))
    if not places or any(parts[k].role or (parts[k].name and not layout) for k in places):
        return parts
    guess("The columns beside the pairs lie between 0 and 1, and are taken as coherences.")
    return [replace(p, role="coherence") if k in places else p for k, p in enumerate(parts)]


def _is_force_spectrum(trace: Trace) -> bool:
    is_named = not trace.role and has(trace.name, FORCES) and "/" not in trace.name + trace.unit
    return is_named and bool((trace.values >= 0).all())


def _layout_by_values(parts: Block, options: Options) -> str:
    axis, numbers = parts[0].axis, [each.values for each in parts]
    if looks_magnitude_only(numbers):
        cause = "No column is negative or named as a phase, so the data looks magnitude-only."
        raise InputError(f"{cause} {BOTH_PARTS} If that is wrong: {_remedy()}")
    kind = kind_of(axis)
    is_spectrum = kind == "frequency" or (kind != "counter" and is_coarse(axis.values))
    if is_spectrum and (layout := layout_of(numbers)):
        guess(f"No heading names the columns; their values fit {layout}. If not: {_remedy()}")
        return layout
    has_axis = axis.values is not None or options.step or options.rate
    axis_too = "" if has_axis else f" No column is an axis, so set {option('step or rate')} too."
    raise InputError(f"No heading says what its {len(parts)} columns hold. {_remedy()}{axis_too}")


def is_coarse(axis: np.ndarray | None) -> bool:
    """Tell whether an unnamed axis (lines,) has steps large enough to be Hz, and not seconds."""
    return axis is not None and bool(np.ptp(axis) >= LEAST_LINE_STEP * len(axis))


def _in_layout(parts: Block, layout: str) -> Block:
    """Give the parts the roles of the `layout`. Refuse the file where that is plainly wrong."""
    roles = layout.replace("db", "magnitude").split("-")
    if len(parts) % 2:
        raise InputError(f"{layout} needs pairs of columns, not {len(parts)}. Remove the odd one.")
    # Headings that agree with the layout may still have all first parts before all second ones.
    named = [each.role for each in parts]
    if not (sorted(named) == sorted(roles * (len(parts) // 2)) and named[0] == named[1]):
        if "phase" in roles:
            _check_phases(parts, roles.index("phase"))
        parts = [
            replace(each, role=roles[k % 2], name=parts[k - k % 2].name)
            for k, each in enumerate(parts)
        ]
    if layout != "db-phase":
        return parts
    bare = {each for each in parts if each.role == "magnitude" and not has(each.unit, DECIBELS)}
    return [replace(each, unit="dB") if each in bare else each for each in parts]


def _check_phases(parts: Block, at: int) -> None:
    claimed, others = ([each.values for each in parts[k::2]] for k in (at, 1 - at))
    like_sizes = not np.less(claimed, 0).any() and is_peaked(claimed) and not are_phases(claimed)
    by_values = like_sizes and not np.greater(np.abs(others), 360).any() and not is_peaked(others)
    if by_values or all(each.role == "phase" for each in parts[1 - at :: 2]):
        other = "magnitude-phase" if at == 0 else "phase-magnitude"
        raise InputError(f"The phase is in the other column. Set {option('columns')} to {other}.")


def _joined(parts: Block, options: Options) -> Block:
    real, imag, sizes, phases, unnamed = (
        [each for each in parts if each.role == role]
        for role in ("real", "imag", "magnitude", "phase", "")
    )
    if real and imag and not unnamed:
        return [_from_cartesian(*pair) for pair in _paired(real, imag)]
    if phases and bool(sizes) != bool(unnamed):
        return [_from_polar(*pair, options) for pair in _paired(sizes or unnamed, phases)]
    if len(sizes) == len(parts):
        raise InputError(f"The data is magnitude-only. {BOTH_PARTS}")
    found = ", ".join(f"{each.name!r} ({each.role or 'no part'})" for each in parts[:8])
    raise InputError(f"The columns do not form pairs: {found}. Rename them. Or: {_remedy()}")


def _paired(firsts: Block, seconds: Block) -> list[tuple[Trace, Trace]]:
    """Pair the parts by their names if these agree, and otherwise in order."""
    if len(firsts) != len(seconds):
        counts = f"{len(firsts)} {firsts[0].role} but {len(seconds)} {seconds[0].role}"
        raise InputError(f"There are {counts} columns. Each response needs one of each.")
    if len({len(each.values) for each in firsts + seconds}) > 1:
        raise InputError("The parts of the responses differ in shape. Save them alike.")
    by_name = {each.name: each for each in seconds}
    if sorted(by_name) == sorted(each.name for each in firsts):
        seconds = [by_name[each.name] for each in firsts]
    return list(zip(firsts, seconds, strict=True))


def _from_cartesian(real: Trace, imag: Trace) -> Trace:
    unit = real.unit if parse(real.unit) or not parse(imag.unit) else imag.unit
    factor = conversion(imag.unit, real.unit) if real.unit and imag.unit else 1
    if factor is None:
        doubt = f"The parts of {real.name!r} are headed {real.unit!r} and {imag.unit!r}."
        presume(f"{doubt} Both are taken in {unit!r}", "unit", quiet=False)
    parts = [real.values, (factor or 1) * imag.values]
    values = np.stack(parts, -1, dtype=float).view(complex)[..., 0]
    return replace(real, values=values, unit=unit or imag.unit)


def _from_polar(size: Trace, phase: Trace, options: Options) -> Trace:
    magnitude, unit = size.values, size.unit
    with np.errstate(over="ignore", invalid="ignore"):
        if has(unit, DECIBELS):
            level = REFERENCE.search(unit)
            try:
                magnitude = 10 ** (magnitude / 20) * float((level and level[1]) or 1)
            except ValueError:
                raise InputError(f"The reference in {unit!r} is no number. Mend it.") from None
            unit = level[2].strip() if level else ""
        elif (magnitude < 0).any():
            remedy = f"Set {option('columns')} to db-phase for dB, or to time for signals."
            raise InputError(f"The magnitude {size.name!r} is negative. {remedy}")
        return replace(size, values=magnitude * np.exp(1j * _radians(phase, options)), unit=unit)


def _radians(phase: Trace, options: Options) -> np.ndarray:
    unit = options.phase or ("deg" if has(phase.unit, DEGREES) else phase.unit)
    finite = phase.values[np.isfinite(phase.values)].astype(float)
    reach = np.abs(finite).max(initial=0)
    if factor := conversion(unit, "rad"):
        if unit == "deg" and not options.phase and abs(reach / np.pi - 0.98) < 0.025:
            presume("The phase stays within ±π, but is taken in degrees", "phase", quiet=False)
        return phase.values * factor
    # Wrapped or not, a phase in radians never jumps by more than a full turn.
    if np.abs(np.diff(finite)).max(initial=0) > 1.05 * TURN:
        presume("By its jumps, the phase is in degrees", "phase")
        return np.deg2rad(phase.values)
    if not 0.4 * TURN < reach < 1.001 * TURN:
        raise InputError(f"A phase up to {reach:.3g} may be in deg or rad. Set {option('phase')}.")
    presume("The phase has no unit, stays within 2π, and is taken as radians", "phase", quiet=False)
    return phase.values


def _with_companions(responses: Block, found: Block, kind: str) -> Block:
    """Give each response its coherence or force spectrum in `found`, by name or by place."""
    by_name, rows = {each.name: each.values for each in found}, [each.values for each in found]
    if len(by_name) == len(found) and by_name.keys() <= {each.name for each in responses}:
        own = [by_name.get(each.name) for each in responses]
    elif len(found) == len(responses) or (len(found) == 1 and kind != "coherence"):
        own = [*rows * (len(responses) // len(found))]
    else:
        guess(f"The {kind.replace('_', ' ')} columns fit no response, and are left out.")
        return responses
    return [
        each if row is None else replace(each, extras=each.extras | {kind: row})
        for each, row in zip(responses, own, strict=True)
    ]
