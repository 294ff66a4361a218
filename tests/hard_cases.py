"""Five simulated tests that break the assumptions of the paper's filters, each in its own way."""

import numpy as np

from prank.models.systems import superpose


def hard_case(name, seed=0):
    """The truth and the noisy FRFs, as (outputs, inputs, lines)."""
    return HARD_CASES[name](np.random.default_rng(seed))


def white(rng, *shape):
    return rng.normal(size=(*shape, 2)) @ [1, 1j] / np.sqrt(2)


def accelerances(rng, outputs, inputs, natural, damping, lines):
    """The band is 0 to 1, and the median magnitude is 1. Each input may have its own poles."""
    sensed = rng.normal(size=(outputs, natural.shape[-1]))
    forced = rng.normal(size=(inputs, 1, natural.shape[-1]))
    poles = (np.broadcast_to(each, forced[:, 0].shape) for each in (natural, damping))
    band = np.linspace(0, 1, lines)
    frfs = np.hstack(
        [superpose(sensed, *each, band, True) for each in zip(forced, *poles, strict=True)]
    )
    return frfs / np.median(np.abs(frfs))


def free_beam(rng):
    """The rigid body, five modes in the band and one above it."""
    natural = np.array([0, 0, 0.08, 0.2, 0.4, 0.59, 0.81, 1.2])
    return accelerances(rng, 9, 6, natural, 0.005, 701)


def single_hit_plate(rng):
    """More modes than responses, and a force that fades towards the top of the band."""
    natural = (np.arange(26) + rng.uniform(0.1, 0.9, 26)) / 26 * 0.95 + 0.025
    truth = accelerances(rng, 14, 1, natural**1.3, rng.uniform(0.004, 0.012, 26), 901)
    width = 1.35 * np.linspace(0, 1, 901)  # a half-sine pulse has its first zero at 1.5
    force = (np.sinc(width - 0.5) + np.sinc(width + 0.5)) ** 1.5 * (np.pi / 4) ** 1.5
    measured = force + 0.025 * white(rng, 901)
    return truth, (truth * force + 0.022 * white(rng, *truth.shape)) / measured


def hum_and_spikes(rng):
    """Mains hum at 50, 150 and 250 of 2100 Hz, and two bad lines in a typical response."""
    truth = free_beam(rng)
    noise = 0.25 * white(rng, *truth.shape)
    noise += 35 * white(rng, *truth.shape) * (rng.random(truth.shape) < 0.003)
    noise[..., [17, 50, 83]] += 25 * white(rng, 9, 6, 3)
    return truth, truth + noise


def mixed_sensors(rng):
    """Three kinds of channel, whose scales differ 2500-fold."""
    truth, scales = free_beam(rng), np.repeat([1, 50, 1 / 50], 3)[:, None, None]
    return scales * truth, scales * (truth + 0.35 * white(rng, *truth.shape))


def roving_hammer(rng):
    """Poles that shift from hit to hit, and noise that rises fortyfold towards 0 Hz."""
    natural = (np.arange(13) + rng.uniform(0.1, 0.9, 13)) / 13 * 0.9 + 0.05
    truth = accelerances(rng, 3, 30, natural * rng.normal(1, 0.002, (30, 13)), 0.012, 641)
    level = 0.04 * (1 + 40 / (1 + (np.linspace(0, 1, 641) / 0.02) ** 2))
    return truth, truth + level * white(rng, *truth.shape)


def sharp_peaks(rng):
    """Peaks down to one line wide, whose frequency and damping differ between the responses."""
    natural = np.geomspace(0.022, 0.98, 30) * rng.normal(1, 0.01, 30)
    shifted = natural * rng.normal(1, 0.003, (24, 30))
    damping = (0.0002 / natural + 0.002) * rng.lognormal(0, 0.2, (24, 30))
    own_poles = zip(shifted, damping, strict=True)
    truth = np.vstack([accelerances(rng, 1, 1, *poles, 2001) for poles in own_poles])
    level = 0.037 * np.hypot(1, 9 * np.linspace(0, 1, 2001) ** 2.5)
    return truth, truth + level * white(rng, *truth.shape)


HARD_CASES = {
    make.__name__: make
    for make in (single_hit_plate, hum_and_spikes, mixed_sensors, roving_hammer, sharp_peaks)
}
