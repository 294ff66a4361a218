"""FRFs from displacements and a force that were recorded on different clocks."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy  # it loads its slow `signal` only when that is used
from scipy import fft

from ..data import Dataset, hit_in, leading_signals
from ..errors import InputError, option, warn
from ..guards import naming
from ..io import Curve, Options, clipping, curves_of, double_hit, find_forces, pushes_of, read

CLEAR = 16  # times the lower quartile of the steps between frames
SEARCH_SECONDS = 0.005


@dataclass(frozen=True)
class Hit:
    force: Curve
    responses: list[Curve]
    peak: float  # the time of the impact
    origin: str | None  # such as "simulated"

    @classmethod
    def read(cls, path: Path, options: dict) -> "Hit":
        records = read(path, **{**options, "force": "none"})
        curves = curves_of(records, path)
        with naming(path):
            if records.is_frf:
                raise InputError("It holds FRFs. Give the time record of the force.")
            forces = (
                curves
                if len(curves) == 1
                else find_forces(curves, Options(**options).listed("force"))
            )
            if len(forces) != 1:
                raise InputError(
                    "No channel shows an impact. Name the force with the option force."
                )
            force = forces[0]
            _, sample, noise = pushes_of(force.values)
            if noise >= 0.1:
                raise InputError(
                    f"There is no impact in {force.place}: its peak is not ten times its noise. "
                    "Check the hammer, or name the right channel with the option force."
                )
            peak = records.abscissa[sample]
        faults = [
            double_hit(force.values, force.place),
            *(clipping(c.values, c.place) for c in curves),
        ]
        for fault in filter(None, faults):
            warn(fault)
        return cls(
            force,
            [each for each in curves if each is not force],
            peak,
            records.metadata.get("origin"),
        )


def spectrum(curve: Curve, start: float, hertz: np.ndarray, decay: float) -> np.ndarray:
    """The Fourier integral from `start` over 1 / resolution, on another clock's lines.

    `decay` is the rate of an exponential window.
    """
    time, resolution = curve.abscissa - start, hertz[1]
    step = np.ptp(time) / (len(time) - 1)
    if hertz[-1] > 0.5001 / step:
        raise InputError(
            f"{curve.place} is sampled too slowly for {hertz[-1]:g} Hz. Lower the band."
        )
    inside = (time >= 0) & (time < 1 / resolution)
    values = (curve.values[inside] - np.median(curve.values)) * np.exp(-decay * time[inside])
    lines = scipy.signal.czt(values, len(hertz), np.exp(-2j * np.pi * resolution * step))
    return step * lines * np.exp(-2j * np.pi * hertz * time[inside][0])


def motion_onset(displacements: Dataset) -> float:
    """When the motion first gets well above the frame-to-frame noise."""
    motion = leading_signals(displacements.data[:, 0])
    travel = np.sqrt(np.mean((motion - motion[:, :1]) ** 2, axis=0))
    noise = np.percentile(np.sqrt(np.mean(np.diff(motion) ** 2, axis=0)), 25)
    if travel.max() > CLEAR * noise:
        return displacements.abscissa[
            np.argmax(travel > max(CLEAR / 2 * noise, 0.1 * travel.max()))
        ]
    if hit := hit_in(displacements):  # which is less exact, but sees a weaker motion
        return displacements.abscissa[hit[0]]
    raise InputError(f"The start of the motion is lost in the noise. Set {option('delay')}.")


def residual_delay(frfs: np.ndarray, hertz: np.ndarray) -> float:
    """The lag of the responses behind the force, to a small part of a frame.

    Away from its resonances a lightly damped FRF is real, so its square has no phase whatever
    its sign. Noise has a random phase, and drops out of the sum over the points.
    """
    power = np.sum(np.abs(frfs) ** 2, axis=0)
    squares = np.divide(
        np.sum(frfs**2, axis=0), power, np.zeros(len(hertz), complex), where=power > 0
    )
    count = fft.next_fast_len(128 * len(hertz))
    delays = fft.fftfreq(count, 2 * hertz[1])
    agreement = fft.ifft(squares, count).real
    return float(delays[np.where(np.abs(delays) < SEARCH_SECONDS, agreement, -np.inf).argmax()])


def with_force(
    displacements: Dataset, hit: Hit, settings: dict, band: Sequence[float] | None
) -> Dataset:
    """Return the FRFs up to the top of the `band`. `settings` are those of `force` in a config."""
    top = min(band[1] if band else np.inf, 0.5 / np.diff(hit.force.abscissa).mean())
    delay = settings.get("delay")
    motion, step = displacements.data[:, 0], displacements.step
    hertz = fft.rfftfreq(motion.shape[1], step)
    hertz = hertz[: max(np.count_nonzero(hertz <= top * (1 + 1e-9)), 2)]
    decay = -np.log(settings.get("exponential_window", 1)) * hertz[1]
    laplace = decay + 2j * np.pi * hertz
    rough = motion_onset(displacements) - hit.peak if delay is None else delay
    if not 0 <= hit.peak + rough < 1 / hertz[1]:
        raise InputError(f"With a delay of {rough:g} s the impact lies outside the video.")
    start = -rough - SEARCH_SECONDS  # early enough for the whole pulse
    force = spectrum(hit.force, start, hertz, decay) * np.exp(laplace * SEARCH_SECONDS)
    at_rest = motion[:, : max(int((hit.peak + rough - 0.002) / step), 1)].mean(axis=1)
    windowed = (motion - at_rest[:, None]) * np.exp(-decay * displacements.abscissa)
    frfs = step * fft.rfft(windowed)[:, : len(hertz)] / force
    lag = residual_delay(frfs, hertz) if delay is None else 0
    frfs *= np.exp(laplace * lag)
    metadata = {
        **displacements.metadata,
        "delay_s": rough + lag,
        "window_decay": decay,
        "origin": hit.origin,
    }
    return Dataset(frfs[:, None], hertz, displacements.outputs, (hit.force.output,), (), metadata)


def accelerometer_frfs(hit: Hit, hertz: np.ndarray, decay: float) -> Dataset:
    if not hit.responses:
        raise InputError(f"{hit.force.source} holds only the force, and no accelerometer.")
    start = hit.peak - SEARCH_SECONDS
    force, *responses = (
        spectrum(each, start, hertz, decay) for each in (hit.force, *hit.responses)
    )
    outputs = tuple(each.output for each in hit.responses)
    frfs = np.array(responses)[:, None] / force
    return Dataset(
        frfs, hertz, outputs, (hit.force.output,), (), {"window_decay": decay, "origin": hit.origin}
    )
