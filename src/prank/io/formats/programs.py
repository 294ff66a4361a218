"""Read the DoFs, scales and kinds of function that SigLab, SDynPy, Dewesoft and Testlab save."""

import re
from fnmatch import fnmatchcase
from functools import cache

import numpy as np

from ...data import DIRECTIONS, Channel, conversion
from ...errors import InputError, option, warn
from ..interpretation.axes import hertz_in, si_factor
from ..interpretation.labels import QUANTITIES, quantity_of, split_unit
from ..interpretation.stated import Arrays, Axis, Block, Trace
from ..interpretation.words import ANY_PART, UNIT_WORDS, words_in
from ..options import Options

SIGLAB_FRF = re.compile(r"(SLm\.xcmeas\{(?:(\d+),)?(\d+)\})\.xfer")
TESTLAB_VALUES = "y_values.values"
TESTLAB_DOF = re.compile(r":(?=\d+:[-+]R?[XYZ]$)")  # between the component and its node
DEWESOFT_AXIS = re.compile(r"(Data\d*_)(X|time)_(.+)")  # of the channel without the middle word
DEWESOFT_DOF = re.compile(r"(\d+)(R?[XYZ])(plus|minus)")
ROUNDED = 1e-3  # a factor within this share of a unit's own is that one, as with a g of 9.81
SDYNPY_KINDS = (0, 1, 4, 5)  # as in UFF: general, time record, FRF and transmissibility


def siglab_traces(arrays: Arrays) -> list[Block]:
    """Read SigLab's xcmeas(reference, response), in volts, and each channel's unit per volt."""

    @cache
    def side(number: str) -> tuple[Channel, float]:
        keys = (f"SLm.scmeas{{{number}}}.{key}" for key in ("eu_on_off", "eu_val", "eu_string"))
        on, scale, unit = (arrays.get(key, np.empty(0)) for key in keys)
        if not (on.any() and scale.size == 1):
            return Channel(node=int(number), unit="V" if on.size else ""), 1
        text = "".join(map(str, unit.ravel())).strip()
        return Channel("", int(number), 0, text, quantity_of(text)), float(scale)

    blocks = []
    for found in filter(None, map(SIGLAB_FRF.fullmatch, arrays)):
        values, hertz = arrays[found[0]], arrays.get("SLm.fdxvec", np.empty(0))
        if values.size > 1 and values.shape == hertz.shape and np.iscomplexobj(values):
            (output, above), (input, below) = side(found[3]), side(found[2] or "1")
            coherence = arrays.get(f"{found[1]}.coh", np.empty(0))
            known = coherence.real if coherence.shape == hertz.shape else None
            axis = Axis(unit="Hz", values=hertz.astype(float, copy=False))
            frf, extras = values.astype(complex, copy=False), {"coherence": known}
            sides = (output, input)
            blocks.append([Trace(frf, axis, scale=above / below, sides=sides, extras=extras)])
    return blocks


def sdynpy_traces(arrays: Arrays) -> list[Block]:
    """Read SDynPy's record of each function: its values, its DoFs, and its axis or a step."""
    records = arrays.get("data", np.empty(0)).ravel()
    fields = records.dtype.names or ()
    if not ({"ordinate", "coordinate"} <= set(fields) and "function_type" in arrays):
        return []
    if (kind := arrays["function_type"].tolist()) not in SDYNPY_KINDS:
        raise InputError(f"It holds SDynPy functions of type {kind}. Save the FRFs or the records.")
    blocks, abscissa = [], None
    for record in records:
        values, dofs = record["ordinate"], np.atleast_1d(record["coordinate"]).tolist()
        if any(abs(direction) >= len(DIRECTIONS) for _, direction in dofs):
            raise InputError("A direction is none of X, Y, Z or a rotation. Save only such DoFs.")
        output, input, *_ = [Channel("", *dof) for dof in dofs] + [Channel()]
        if "abscissa" in fields:
            abscissa = record["abscissa"]
        elif abscissa is None:
            abscissa = arrays["abscissa_start"] + arrays["abscissa_step"] * np.arange(len(values))
        title = "\n".join(str(record[name]) for name in fields if name.startswith("comment"))
        axis = Axis(unit="Hz" if kind > 1 or np.iscomplexobj(values) else "s", values=abscissa)
        extras = {"title": title.rstrip()}
        blocks.append([Trace(values, axis, role="signal", sides=(output, input), extras=extras)])
    return blocks


def dewesoft_traces(arrays: Arrays, options: Options) -> list[Block]:
    """Read Dewesoft's channels, each with its own axis: the parts of FRFs, or else the records."""
    spectra, records, wanted = [], [], options.listed("variable") or ["*"]
    for found in filter(None, map(DEWESOFT_AXIS.fullmatch, arrays)):
        name, axis = found[1] + found[3], arrays[found[0]].ravel()
        values = arrays.get(name, np.empty(0)).ravel()
        if axis.size < 2 or not values.size or not any(fnmatchcase(name, w) for w in wanted):
            continue
        if values.size != axis.size:
            warn(f"{name} is left out: it has {values.size} values, and its axis {axis.size}.")
            continue
        dofs = [n + "-+"[sign == "plus"] + way for n, way, sign in DEWESOFT_DOF.findall(name)]
        part = [word for word in words_in(name) if word in ANY_PART][-1:]
        if found[2] == "time":
            clock = Axis(unit="s", values=axis.astype(float))
            records.append([Trace(values.astype(float), clock, name, role="signal")])
        elif part or np.iscomplexobj(values):
            units = [word for word in words_in(name) if word in UNIT_WORDS and word not in part]
            label = " ".join([" / ".join(dofs), *part, *units]) if dofs else name
            lines = Axis("frequency", values=axis.astype(float))
            spectra.append(Trace(values, lines, label, extras={"title": name}))
    # Beside the FRFs, which name two DoFs, there may be spectra of single channels.
    spectra = [each for each in spectra if " / " in each.name] or spectra
    # The parts of H1 and H2 have one label, and so pair up in order.
    places = {label: k for k, label in enumerate(dict.fromkeys(each.name for each in spectra))}
    spectra.sort(key=lambda each: (places[each.name], each.extras["title"]))
    if any(not each.axis.equals(spectra[0].axis) for each in spectra):
        raise InputError(f"Its spectra differ in their axis. Pick some with {option('variable')}.")
    wants_records = records and (options.force or options.wants_frfs or options.columns == "time")
    return [spectra] if spectra and not wants_records else records


def testlab_arrays(arrays: Arrays) -> Arrays:
    """Restate the units and DoFs of Testlab's structs as the attributes that any array can have.

    Testlab stores SI values, with the label of a unit for display and the factor that gives it.
    """
    found: Arrays = {}
    for name in (each for each in arrays if each.endswith(TESTLAB_VALUES)):
        struct, values = name.removesuffix(TESTLAB_VALUES), arrays[name]
        for label, factor, _ in _quantities(arrays, f"{struct}x_values")[:1]:
            is_si = np.isclose(factor * (si_factor(label) or 0), 1, rtol=ROUNDED)
            unit = np.array(("Hz" if hertz_in(label) else "s") if is_si else label)
            found |= {f"{struct}x_values.{key}.unit": unit for key in ("increment", "values")}
        quantities = _quantities(arrays, f"{struct}y_values")
        if values.dtype.kind in "iufc" and len(quantities) in (1, *values.shape[-1:]):
            units, scales, offsets = zip(*(_in_si(*each) for each in quantities), strict=True)
            found[f"{name}.units"] = np.array(units)
            if {*scales} != {1} or any(offsets):
                found[name] = values * scales + offsets
        names, references = (
            _listed(arrays, f"{struct}function_record.{side}_channel", "label")
            for side in ("primary", "reference")
        )
        if np.iscomplexobj(values) and len(references) in (1, len(names)):
            dofs = np.broadcast(names, references)
            names = [" / ".join(TESTLAB_DOF.sub(" ", str(d).strip()) for d in two) for two in dofs]
        if names:
            found[f"{name}.names"] = np.array(names, str)
    return found


def _listed(arrays: Arrays, struct: str, field: str) -> list:
    """List a field's values for all channels, which share a `struct` or have one each."""
    key = re.compile(re.escape(struct) + r"(\{[\d,]+\})?\." + re.escape(field))
    return [v for name in filter(key.fullmatch, arrays) for v in arrays[name].ravel().tolist()]


def _quantities(arrays: Arrays, folder: str) -> list[tuple[str, float, float]]:
    """List the label, the factor and the offset of each unit for display."""
    labels, factors, offsets = (
        _listed(arrays, f"{folder}.quantity", field)
        for field in ("label", "unit_transformation.factor", "unit_transformation.offset")
    )
    if not all(isinstance(each, int | float) for each in (*factors, *offsets)):
        return []
    rows = zip(labels, factors or [1] * len(labels), offsets or [0] * len(labels), strict=False)
    return [(str(label).strip(), factor, offset) for label, factor, offset in rows]


def _in_si(label: str, factor: float, offset: float) -> tuple[str, float, float]:
    """Return the SI unit that the stored values are in, or else the way to the `label`."""
    above, below = (QUANTITIES.get(quantity_of(each), each) for each in split_unit(label))
    unit = f"({above})/{below}" if below else above
    if factor != 1 and np.isclose(conversion(unit, label) or 0, factor, rtol=ROUNDED, atol=0):
        return unit, 1, 0
    return label, factor, offset
