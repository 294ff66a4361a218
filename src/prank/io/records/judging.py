"""Judge each hit against the others at its point, and leave out those that the user names."""

from pathlib import Path

import numpy as np
from scipy import fft

from ...errors import InputError, warn
from .pulses import clipping, double_hit, is_impact
from .recordings import Recording

WEAK = 0.2  # of the others' force: the hit then has 25 times their share of noise
STRAY = 0.5  # of the response that the others predict; hits at one point differ by far less
APART = 2.5  # times the others' own misfit, so that a scattered set names no single hit


def faults_of(hits: list[Recording]) -> dict[int, list[str]]:
    """By the hit's number. The hits share their point and their channels."""
    faults = {}
    for hit in hits:
        (force,) = hit.forces
        found = [clipping(each.values, each.place) for each in (force, *hit.responses)]
        found.append(double_hit(force.values, force.place))
        faults[hit.number] = list(filter(None, found))
    peaks = np.array([np.ptp(hit.forces[0].values) for hit in hits])
    for k, hit in enumerate(hits):
        others = np.median(np.delete(peaks, k)) if len(hits) > 1 else peaks[k]
        if not is_impact(hit.forces[0].values):
            faults[hit.number].append("There is no impact in it.")
        elif peaks[k] < WEAK * others:
            faults[hit.number].append(
                f"It is weak: it has {peaks[k] / others:.0%} of the others' force."
            )
    if len(hits) > 2:
        for hit, text in zip(hits, _strays(hits), strict=True):
            faults[hit.number] += [text] * bool(text)
    return faults


def _strays(hits: list[Recording]) -> list[str]:
    """Against the median FRF, which a bad hit does not move."""
    records = fft.rfft([hit.records for hit in hits])[..., 1:]
    forces, responses = records[:, :1], records[:, 1:]
    frfs = np.divide(responses, forces, out=np.zeros_like(responses), where=forces != 0)
    expected = forces * (np.median(frfs.real, axis=0) + 1j * np.median(frfs.imag, axis=0))
    sizes = np.linalg.norm(expected, axis=2) + np.finfo(float).tiny
    misfits = np.linalg.norm(responses - expected, axis=2) / sizes
    texts = []
    for k, hit in enumerate(hits):
        usual = np.median(np.delete(misfits, k, axis=0), axis=0)
        excess = np.where((misfits[k] > APART * usual) & (usual < STRAY), misfits[k], 0)
        worst = int(excess.argmax())
        share = np.linalg.norm(responses[k, worst]) / sizes[k, worst]
        text = (
            f"It strays from the other hits: {hit.responses[worst].output.label or 'its response'} "
            f"is {share:.0%} as large as they predict, and off by {excess[worst]:.0%}."
        )
        texts.append(text if excess[worst] > STRAY else "")
    return texts


def named_hits(hits: list[Recording], names: list[str]) -> set[int]:
    """The numbers of the hits that the option drop_hits names."""
    numbers = set()
    for name in (part.strip() for each in names for part in each.split(",") if each != "bad"):
        found = {h.number for h in hits if name == str(h.number)}
        found = found or {
            h.number
            for h in hits
            if Path(name).name in (h.forces[0].source.name, h.forces[0].source.stem)
        }
        if not found:
            raise InputError(
                f'drop_hits={name!r} is no hit. Give 1 to {len(hits)}, a file, or "bad".'
            )
        numbers |= found
    return numbers


def kept_hits(hits: list[Recording], dropped: set[int], drop_bad: bool) -> list[Recording]:
    """Warns of each hit that has a fault or is left out."""
    faults = faults_of(kept) if (kept := [hit for hit in hits if hit.number not in dropped]) else {}
    for hit in hits:
        name, text = hit.name[0].upper() + hit.name[1:], " ".join(faults.get(hit.number, []))
        if hit.number in dropped or (text and drop_bad):
            warn(f"{name} is left out. {text}".strip())
        elif text and len(kept) > 1:
            warn(f"{name}: {text} Set the option drop_hits to {hit.number} to leave it out.")
        elif text:
            warn(text)
    kept = [hit for hit in kept if not (drop_bad and faults[hit.number])]
    if not kept:
        raise InputError(
            f"drop_hits leaves no hit for {hits[0].responses[0].place}. Name fewer hits."
        )
    return kept
