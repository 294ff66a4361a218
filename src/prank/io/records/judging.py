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
    """List the faults of each hit by its number. The hits share their point and channels."""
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
            share = peaks[k] / others
            faults[hit.number].append(f"It is weak: it has {share:.0%} of the others' force.")
    if len(hits) > 2:
        for number, text in _strays(hits).items():
            faults[number].append(text)
    return faults


def _strays(hits: list[Recording]) -> dict[int, str]:
    """Describe, by number, the hits that stray from the median FRF, which no bad hit moves."""
    records = fft.rfft([hit.records for hit in hits])[..., 1:]
    forces, responses = records[:, :1], records[:, 1:]
    frfs = np.divide(responses, forces, out=np.zeros_like(responses), where=forces != 0)
    expected = forces * (np.median(frfs.real, axis=0) + 1j * np.median(frfs.imag, axis=0))
    sizes = np.linalg.norm(expected, axis=2) + np.finfo(float).tiny
    misfits = np.linalg.norm(responses - expected, axis=2) / sizes
    texts = {}
    for k, hit in enumerate(hits):
        usual = np.median(np.delete(misfits, k, axis=0), axis=0)
        excess = np.where((misfits[k] > APART * usual) & (usual < STRAY), misfits[k], 0)
        worst = int(excess.argmax())
        share = np.linalg.norm(responses[k, worst]) / sizes[k, worst]
        text = (
            f"It strays from the other hits: {hit.responses[worst].output.label or 'its response'} "
            f"is {share:.0%} as large as they predict, and off by {excess[worst]:.0%}."
        )
        if excess[worst] > STRAY:
            texts[hit.number] = text
    return texts


def named_hits(hits: list[Recording], names: list[str]) -> set[int]:
    """Return the numbers of the hits that the option drop_hits names."""
    numbers, files = set(), {hit.number: hit.forces[0].source for hit in hits}
    for name in (part.strip() for each in names for part in each.split(",") if each != "bad"):
        found = {number for number in files if name == str(number)}
        found = found or {k for k, f in files.items() if Path(name).name in (f.name, f.stem)}
        if not found:
            raise InputError(
                f"{name!r} is no hit. Set the option drop_hits to a number up to {len(hits)}, "
                'a file, or "bad".'
            )
        numbers |= found
    return numbers


def kept_hits(hits: list[Recording], dropped: set[int], drop_bad: bool) -> list[Recording]:
    """Return the hits to average, and warn of each that has a fault or is left out."""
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
        place = hits[0].responses[0].place
        raise InputError(f"The option drop_hits leaves no hit for {place}. Name fewer hits.")
    return kept
