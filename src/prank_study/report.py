"""Promised to notebooks: `Report` and `ExperimentReport`, with their methods."""

from .reports.blocks import Report
from .reports.experiment import ExperimentReport

__all__ = ["ExperimentReport", "Report"]
