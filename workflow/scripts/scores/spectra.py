"""The responses that a score compares."""

import numpy as np

from prank import Dataset
from prank.core import to_frequency
from workflow.scripts.common.results import Results
from workflow.scripts.datasets.variants import part_for


def spectra(data: np.ndarray, like: Dataset) -> np.ndarray:
    """(pairs, lines), for the pairs that were measured in `like`."""
    responses = np.array([data[pair] for pair in like.pairs])
    return responses if np.iscomplexobj(responses) else to_frequency(responses)


def compared(results: Results, run: str) -> list[np.ndarray]:
    """Return the raw data, a run's result and the repeat, each as `spectra` on the run's part."""
    raw, repeat = results["noisy"], results["reference"]
    if run != "noisy":
        raw, repeat = (part_for(each, results[run]) for each in (raw, repeat))
    return [spectra(each.data, raw) for each in (raw, results[run], repeat)]
