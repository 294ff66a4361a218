"""Figure 14: the bar with its sensors and impacts."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from prank.display.plots import KEPT, VALUES, legend_below, panels
from workflow.scripts.common.drawing import save
from workflow.scripts.common.job import Job, run_job
from workflow.scripts.common.results import Settings
from workflow.scripts.profile.system import STAMP


def fig14_structure(settings: Settings) -> Figure:
    figure, views = panels(2, 2, 4.4, width_ratios=[3.2, 1])
    size, sensors = 1e3 * np.array(settings["size"]), 1e3 * np.array(settings["sensors"])
    for row, across in zip(views, (1, 2), strict=True):
        for axes, reach in zip(row, (size[0] + 25, 0.14 * size[0]), strict=True):
            axes.add_patch(Rectangle((0, 0), size[0], size[across], fc="0.92", ec="0.3"))
            axes.plot(*sensors[:, [0, across]].T, "s", c=VALUES, ms=6, label="Triaxial sensor")
            for impact in settings["impacts"]:
                spot, (sign, way) = 1e3 * np.array(impact["at"])[[0, across]], impact["direction"]
                push = float(f"{sign}1") * np.array([way == "x", way == "xyz"[across]])
                if push.any():
                    arrow = {"arrowstyle": "->", "color": KEPT, "shrinkA": 0}
                    axes.annotate("", spot, spot - push * [0.03 * reach + 8, 9], arrowprops=arrow)
                else:
                    axes.plot(*spot, "x", c=KEPT, label="Impact along the line of sight")
            axes.plot([], [], marker=r"$\rightarrow$", ms=12, ls="", c=KEPT, label="Impact")
            axes.set(xlim=(-0.03 * reach - 12, reach), ylim=(-12, size[across] + 12))
            axes.set(xlabel="x [mm]", ylabel=f"{'xyz'[across]} [mm]")
    views[0, 0].set_title("From above and from the side; widths are stretched")
    views[0, 1].set_title("The cluster")
    legend_below(figure)
    return figure


def main(job: Job) -> None:
    save(job, STAMP, fig14_structure=fig14_structure(job.settings))


if __name__ == "__main__":
    run_job(main)
