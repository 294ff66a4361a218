"""Compare two runs of small.yaml: python same_results.py FOLDER FOLDER."""

import sys
from pathlib import Path

import numpy as np

import prank
from workflow.scripts.common.results import Results


def assert_same(first, second, methods=("hip", "adaptive")):
    for method in methods:
        a, b = (
            prank.read(folder / f"results/small/{method}.npz").data for folder in (first, second)
        )
        np.testing.assert_allclose(a, b, rtol=0, atol=1e-9 * np.abs(b).max())
        a, b = (
            Results(folder.glob("results/small/stages/*")).stages(method)
            for folder in (first, second)
        )
        assert [each.rank for stage in a.values() for each in stage] == [
            each.rank for stage in b.values() for each in stage
        ]


if __name__ == "__main__":
    assert_same(*map(Path, sys.argv[1:]))
    print("The two runs agree.")
