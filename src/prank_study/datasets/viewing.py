"""The viewer and the verdict for a study's stored results."""

from collections.abc import Iterable

import prank
from prank.display.viewer import view

from ..outputs.folder import Results
from ..running.job import Job


def whole_results(results: Results, methods: Iterable[str]) -> list[prank.Dataset]:
    """Without the runs on a part of the band or of the channels."""
    return [results[m] for m in methods if results[m].data.shape == results["noisy"].data.shape]


def write_viewer(job: Job) -> None:
    results = Results(job.folder)
    filtered = whole_results(results, job.settings["methods"])
    view(results["noisy"], *filtered, title=job.settings["title"]).save(job.outputs["page"])
