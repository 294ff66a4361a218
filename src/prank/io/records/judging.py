"""Judge each hit against the others at its point, and leave out those that spoil the average."""

from pathlib import Path

import numpy as np
from scipy import fft

from ...data import power
from ...errors import InputError, option, warn
from .excitation import is_unplugged
from .pulses import clipping, double_hit, is_impact
from .recordings import Recording

WEAK = 0.2  # of the others' force: the hit then has 25 times their share of noise
APART = 3  # times as far from the others as they are from each other; chance seldom gives 2
STRAY = 0.05  # of a response; a hit that is closer to the others hardly moves their average
KEYWORDS = ("bad", "none")  # of the option drop_hits

Faults = dict[tuple[str, int], str]  # a text for each kind of fault and channel


def kept_hits(hits: list[Recording], dropped: set[int], names: list[str]) -> list[Recording]:
    """Return the hits to average, and warn of each that has a fault or is left out.

    The hits share their point and channels. `names` is the option drop_hits.
    """
    for hit in (each for each in hits if each.number in dropped):
        warn(f"{hit.name} is left out.")
    judged = [hit for hit in hits if hit.number not in dropped]
    faults = _faults(judged) if judged else []
    # A fault that all hits have, such as a spare channel, is no reason to prefer any.
    is_spoilt = [any(not all(key in each for each in faults) for key in own) for own in faults]
    kept, may_drop = [], "none" not in names and not all(is_spoilt)
    for hit, own, spoilt in zip(judged, faults, is_spoilt, strict=True):
        text = " ".join(filter(None, [*own.values(), *_doubts(hit, judged)]))
        if text and "bad" in names:
            warn(f"{hit.name} is left out. {text}")
        elif spoilt and may_drop:
            warn(f"{hit.name} is left out. {text} Set {option('drop_hits')} to 'none' to keep it.")
        else:
            kept.append(hit)
            remedy = f"Set {option('drop_hits')} to {hit.number} to leave it out."
            if text:
                warn(f"{hit.name}: {text} {remedy}" if len(judged) > 1 else text)
    if not kept:
        place = hits[0].responses[0].place
        raise InputError(f"That leaves no hit for {place}. Name fewer with {option('drop_hits')}.")
    return kept


def _doubts(hit: Recording, hits: list[Recording]) -> list[str | None]:
    """Describe what makes a hit poor, but not wrong: H1 weighs it by its force on each line."""
    force, others = hit.forces[0], [np.ptp(h.forces[0].values) for h in hits if h is not hit]
    share = np.ptp(force.values) / (np.median(others) or 1) if others else 1
    weak = f"It is weak: it has {share:.0%} of the others' force." if share < WEAK else None
    return [double_hit(force.values, force.place), weak]


def _faults(hits: list[Recording]) -> list[Faults]:
    records = np.array([hit.records for hit in hits])
    found: list[Faults] = [{} for _ in hits]
    for hit, record, own in zip(hits, records, found, strict=True):
        for k, curve in enumerate([*hit.forces, *hit.responses]):
            if text := clipping(curve.values, curve.place):
                own["clipped", k] = text
        if not is_impact(record[0]):
            own["no impact", 0] = "There is no impact in it."
    spectra = fft.rfft(records)[..., 1:]
    for k in range(1, records.shape[1] if len(hits) > 1 else 0):
        label = hits[0].responses[k - 1].output.label or "its response"
        # Two hits cannot outvote each other, but a dead channel shows by itself.
        loudest = records[:, k].std(axis=1).max()
        for own, record in zip(found, records, strict=True):
            if APART * record[k].std() < loudest and is_unplugged(record[0], record[k]):
                own["dead", k] = f"In it, {label} does not answer the force."
        # Hits with a known fault have no vote, or several of them would outvote a sound one.
        voters = [j for j, own in enumerate(found) if not {("dead", k), ("clipped", k)} & {*own}]
        if len(voters := voters or list(range(len(hits)))) > 2:
            gaps = _strays(spectra[voters, 0], spectra[voters, k])
            for j in np.flatnonzero(gaps):
                text = f"It strays from the other hits: {label} is off by {gaps[j]:.0%}."
                found[voters[j]]["stray", k] = text
    return found


def _strays(forces: np.ndarray, responses: np.ndarray) -> np.ndarray:
    """Return the usual gap to the others, as a share, of each hit that strays, and else 0.

    Both spectra are (hits, lines). Hits j and k have one FRF if Yj Fk = Yk Fj. A weak hit is off by
    a large share and a hard one by a large amount, so a hit strays only if it is off by both.
    """
    sizes, cross = power(responses) @ power(forces).T, responses * forces.conj()
    sizes, energies = sizes + sizes.T, power(forces).sum(axis=1)
    squares = (sizes - 2 * (cross @ cross.conj().T).real).clip(0)
    scales = np.array([sizes / 2, energies + energies[:, None]]) + np.finfo(float).tiny
    gaps, count = np.sqrt(squares / scales), len(forces)
    own = np.sort(gaps, axis=2)[..., (count - 1) // 2]  # the first gap is to itself
    usual = np.sort(own)[:, [(count - 1) // 2]]
    return np.where((own > APART * usual).all(axis=0) & (own[0] > STRAY), own[0], 0)


def named_hits(hits: list[Recording], names: list[str]) -> set[int]:
    """Return the numbers of the hits that the option drop_hits names."""
    numbers, files = set(), {hit.number: hit.forces[0].source for hit in hits}
    for name in (each for each in names if each not in KEYWORDS):
        found = {number for number in files if name == str(number)}
        found = found or {k for k, f in files.items() if Path(name).name in (f.name, f.stem)}
        if not found:
            allowed = f"a number up to {len(hits)}, a file, 'bad' or 'none'"
            raise InputError(f"{name!r} is no hit. Set {option('drop_hits')} to {allowed}.")
        numbers |= found
    return numbers
