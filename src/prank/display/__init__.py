"""Datasets and results for people to read: in words, and in the viewer. Figures are in `plots`."""

from .figures import plot, plot_ranks
from .summary import (
    describe_dataset,
    describe_physics,
    describe_result,
    describe_stage,
    describe_stages,
)
from .viewer import SUFFIXES, View, page_of, view
