"""Save the figures that a rule asks for."""

from collections.abc import Callable, Sequence

from matplotlib.figure import Figure

from prank.style import plain

from .job import Job
from .results import Results


def draw(job: Job, figures: Sequence[Callable[[Results], Figure]], stamp: str) -> None:
    """Each function draws the figure of its own name. `stamp` says where the data comes from."""
    results = Results(job.inputs["noisy"].parent, job.settings)
    for function in figures:
        if f"{function.__name__}_png" in job.outputs:
            figure = function(results)
            figure.suptitle(plain(stamp), x=0.995, ha="right", fontsize=8, color="0.35")
            figure.savefig(job.outputs[f"{function.__name__}_png"])
            figure.savefig(job.outputs[f"{function.__name__}_pdf"], metadata={"CreationDate": None})
