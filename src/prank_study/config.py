"""Promised to rules and profiles: these names, and the `settings` and `filters` of a study."""

from .running.launch import default_cores, read_config_files_our_way
from .running.paths import expand_files, files_of_model, missing_code
from .running.settings import PAPER_STUDIES, load, studies
from .running.sweeps import experiments, figure_names

__all__ = [
    "PAPER_STUDIES",
    "default_cores",
    "expand_files",
    "experiments",
    "figure_names",
    "files_of_model",
    "load",
    "missing_code",
    "read_config_files_our_way",
    "studies",
]
