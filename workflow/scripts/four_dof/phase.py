"""Figures 12 and 13: a wrong turn of the phase at a zero, in the first draw that has one."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator

from prank.display.plots import legend_below, line_style, panels, plot_magnitudes
from prank.models import disturbed
from workflow.scripts.common.drawing import save
from workflow.scripts.common.filtering import values_after
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Results, Settings, response
from workflow.scripts.four_dof.drawing import OMEGA, PRANK, STAMP
from workflow.scripts.four_dof.system import Y21, true_zeros, valleys, wrong_turns

ZOOM = 0.06  # rad/s to each side of a zero


@dataclass(frozen=True)
class Draw:
    omega: np.ndarray
    frfs: dict[str, np.ndarray]  # Y₂₁ by the name of its series
    note: str


def _draw(results: Results, settings: Settings) -> Draw:
    truth = results["reference"]
    omega, stored = (
        2 * np.pi * truth.abscissa,
        response(results, Y21, "reference", "noisy", *PRANK),
    )
    wrong = {}
    for seed in range(settings["seed"], settings["seed"] + settings["seeds"]):
        noisy = disturbed(truth, settings, seed)
        frfs = {name: values_after(noisy, settings["filters"][name])[Y21] for name in PRANK}
        if any(wrong_turns(frf, truth.data[Y21], omega, settings) for frf in frfs.values()):
            wrong[seed] = stored | {"noisy": noisy.data[Y21], **frfs}
    if not wrong:
        return Draw(omega, stored, f"None of the {settings['seeds']} seeds has a wrong turn.")
    note = f"Seed {min(wrong)}, chosen as the first with a wrong turn. "
    note += f"{len(wrong)} of the {settings['seeds']} seeds have one."
    return Draw(omega, wrong[min(wrong)], note)


def _finished(figure: Figure, draw: Draw) -> Figure:
    figure.set_label(draw.note)
    figure.axes[0].set_title(draw.note, loc="left", fontsize=9)
    legend_below(figure)
    return figure


def fig12_phase(draw: Draw, settings: Settings) -> Figure:
    figure, grid = panels(2, 2, 6.5, sharex="col")
    zeros = zip(true_zeros(settings), valleys(settings, draw.omega), strict=True)
    for (top, bottom), (zero, lines) in zip(grid.T, zeros, strict=True):
        plot_magnitudes(
            top, draw.omega[lines], {name: frf[lines] for name, frf in draw.frfs.items()}
        )
        start = np.angle(draw.frfs["reference"][lines[len(lines) // 8]])
        for name in ("reference", *PRANK):
            # Unwrapped from a line where all agree, so that a wrong turn ends 360° away.
            phase = np.unwrap(np.angle(draw.frfs[name][lines]))
            phase -= 2 * np.pi * np.round((phase[len(lines) // 8] - start) / (2 * np.pi))
            bottom.plot(draw.omega[lines], np.degrees(phase), **line_style(name))
        bottom.axvline(zero, c="0.4", ls="--", lw=1, label="True zero")
        top.set(ylabel="|Y₂₁| [m/N]")
        bottom.set(xlabel=OMEGA, ylabel="Unwrapped phase [°]")
        bottom.yaxis.set_major_locator(MultipleLocator(90))
    return _finished(figure, draw)


def fig13_imaginary_part(draw: Draw, settings: Settings) -> Figure:
    figure, pair = panels(1, 2)
    for axes, zero in zip(pair, true_zeros(settings), strict=True):
        near = np.abs(draw.omega - zero) < ZOOM
        for name in ("reference", *PRANK):
            axes.plot(draw.omega[near], draw.frfs[name][near].imag, ".-", ms=3, **line_style(name))
        axes.axhline(0, c="0.4", lw=0.6)
        axes.axvline(zero, c="0.4", ls="--", lw=1, label="True zero")
        axes.set(xlabel=OMEGA, ylabel="Im Y₂₁ [m/N]")
    return _finished(figure, draw)


def main(job: Job) -> None:
    draw = _draw(job.results, job.settings)
    save(job, STAMP, fig12_phase=fig12_phase(draw, job.settings))
    save(job, STAMP, fig13_imaginary_part=fig13_imaginary_part(draw, job.settings))


if __name__ == "__main__":
    run_job(main)
