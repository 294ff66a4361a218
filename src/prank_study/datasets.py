"""A user's dataset: from its file to a before/after figure."""

from matplotlib.figure import Figure

import prank
from prank import plots
from prank.subsets import in_band

from .drawing import draw
from .job import Job
from .results import Results


def import_file(job: Job) -> None:
    dataset = prank.read(job.inputs["files"][0], **job.settings.get("read", {}))
    job.write(
        "noisy", in_band(dataset, *job.settings["band"]) if "band" in job.settings else dataset
    )


def before_after(results: Results) -> Figure:
    filtered = {method: results[method].data for method in results.settings["methods"]}
    return plots.before_after(results["noisy"], filtered)


def draw_figures(job: Job) -> None:
    draw(job, globals(), job.settings["title"])
