"""Find the lines that are far rougher than the noise, and tell which of them are resonances.

Sharp resonances, spikes, hum and dips of the force are all rough. Only a resonance has skirts.
All comparisons are of powers, so a factor of 4 means two standard deviations.
"""

import numpy as np

from ..data import TINY, power
from ..noise import HOP, LEEWAY, SELDOM, Noise, chance_level, pooled
from .places import Places
from .skirts import EDGE, TONE_WIDTH, have_skirts, is_pole_at_edge, jump_across, skew_at

ROUGH = 7  # noise powers, which one line of plain noise in a thousand exceeds
SPIKE_ROUGHNESS = 36 / 70  # of a lone spike of unit power, by the weights of a fourth difference
OWN_FACTOR = 1.5  # a rough line's noise over its roughness; between those of a spike and of noise
POOLED_WORTH = 0.7  # a geometric mean scatters like a plain mean of this share of its values
TALL = 100  # noise powers, which even the heavy tails in a dip of the force seldom reach
DISTRUST = 1.75  # on the misfit of a single window, which scatters widely
JUMP = 4  # noise powers: a jump across a line of two deviations
CLEAR_JUMP = 25  # noise powers: a jump of five deviations, which no chance explains
NEAR = 3  # lines to either side of a resonance's top, which it makes rough


def find_rough_lines(excess: np.ndarray, inputs: np.ndarray) -> tuple[Places, np.ndarray]:
    """Find the lines that are far rougher than the noise floor.

    `excess` is the roughness over the floor, (responses, lines), and `inputs` has each response's
    input. A line counts if it stands out in one response, or on average in those that share a
    force, or in all. Returns these lines, and the factor by which the noise is raised on each.
    """
    factors = np.where(excess > ROUGH, OWN_FACTOR * excess, 0)
    logs = np.log(excess + TINY)
    one_group = np.zeros_like(inputs)
    for labels in (one_group, inputs) if inputs.any() else (one_group,):
        # A geometric mean, which one response's spike does not raise.
        means, counts, members = pooled(logs, labels)
        common = np.exp(means + np.euler_gamma)
        needed = np.maximum(chance_level(POOLED_WORTH * counts, SELDOM), LEEWAY)
        common *= (counts > 2) & (common > needed)
        lines = np.flatnonzero(common.any(axis=0))
        factors[:, lines] = np.maximum(factors[:, lines], common[:, lines][members])
    places = Places(*np.nonzero(factors))
    return places, places.at(factors)


def find_resonant(
    data: np.ndarray, noise: Noise, places: Places, rough: np.ndarray, is_top: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Tell which of the rough `places` in `data` (responses, lines) belong to a resonance.

    `rough` has the roughness of each place, and `is_top` whether it is the roughest of its
    neighbourhood. Returns two flags for each: whether it is resonant, and whether it is a top
    that shows any sign of skirts.
    """
    floor, height = places.at(noise.rough), rough / SPIKE_ROUGHNESS
    jump = power(jump_across(data, places))
    jumps, skirts = np.zeros((2, len(is_top)), bool)
    tops = places[is_top]
    jumps[is_top] = _jump_as_poles(data, tops, jump[is_top], height[is_top], floor[is_top])
    skirts[is_top] = _have_skirts(data, noise, tops)
    # Skirts are judged over all responses. Where others resonate, a tall top with no jump of its
    # own is still a spike.
    peaks = skirts & (jumps | _at_edge(places, data) | (height < TALL * floor))

    # A wider peak is rough on more lines. They show a clear jump, and have no other top nearby.
    on_flank = jump > CLEAR_JUMP * noise_beside(noise, places)
    on_flank &= places.distance(places[is_top & ~peaks]) >= NEAR
    resonant = on_flank | (places.distance(places[peaks]) <= NEAR)

    # A line that is rough only in other responses is whatever most of those have there.
    own = rough > ROUGH * floor
    votes = np.bincount(places.lines, (is_top & own) * np.where(peaks, 1, -1), data.shape[1])
    resonant |= ~own & (np.convolve(votes, np.ones(2 * NEAR - 1), "same") > 0)[places.lines]
    return resonant, jumps | skirts


def noise_beside(noise: Noise, places: Places) -> np.ndarray:
    """Return the rough noise (places,) at each place, or in a window beside it if that is more."""
    sides = [_misfit_at(noise, places, shift) for shift in (-2, 2)]  # the nearest without it
    return np.max([places.at(noise.rough), *sides], axis=0)


def _jump_as_poles(
    data: np.ndarray, tops: Places, jump: np.ndarray, height: np.ndarray, floor: np.ndarray
) -> np.ndarray:
    """Tell whether the FRF jumps across each top, as across a pole that is no steady tone."""
    # A spike on a flank shows that flank's jump, but its nearest neighbours are not skewed.
    least = (0.75 * TONE_WIDTH) ** 2 * height  # the jump across a pole is 3/4 of width × height
    return (jump > JUMP * floor) & (np.minimum(jump, power(skew_at(data, tops))) > least)


def _have_skirts(data: np.ndarray, noise: Noise, tops: Places) -> np.ndarray:
    floor, at_edge = tops.at(noise.rough), _at_edge(tops, data)
    skirts = have_skirts(data, tops, np.maximum(floor, DISTRUST * _misfit_at(noise, tops)))
    skirts[at_edge] = is_pole_at_edge(data, tops[at_edge], floor[at_edge], DISTRUST)
    return skirts


def _at_edge(places: Places, data: np.ndarray) -> np.ndarray:
    return (places.lines < EDGE) | (places.lines >= data.shape[1] - EDGE)


def _misfit_at(noise: Noise, places: Places, shift: int = 0) -> np.ndarray:
    """Return the misfit of the window around each place, or `shift` windows further on."""
    return Places(places.rows, (places.lines - HOP // 2) // HOP).at(noise.misfits, shift)
