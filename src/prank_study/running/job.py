"""Run one step of the workflow: with a log, plain errors, and outputs whole or not at all."""

import json
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np

import prank
from prank.guards import whole_or_nothing
from prank.io import record, without_folders

from .settings import Settings

PACKAGES = ("matplotlib", "snakemake", "scikit-fem", "pyidi", "sdypy-EMA", "papermill")


@dataclass(frozen=True)
class Job:
    """What a step gets. Its outputs are scratch files until the step has succeeded."""

    inputs: dict[str, Any]  # a Path or a list of them, by the rule's names
    outputs: dict[str, Path]
    settings: Settings
    threads: int = 1
    step: str = ""
    warnings: list[str] = field(default_factory=list)

    @property
    def folder(self) -> Path:
        """The study's folder under results/."""
        folder = next(iter(self.outputs.values())).parents[1]
        return folder.parent if folder.name == "figures" else folder

    def read(self, name: str) -> prank.Dataset:
        return prank.read(self.inputs[name])

    def write(self, name: str, dataset: prank.Dataset) -> None:
        """Store a dataset with its settings, its provenance and the warnings so far."""
        earlier = dataset.metadata
        metadata = earlier | {
            "settings": without_folders(self.settings),
            "warnings": list(dict.fromkeys([*earlier.get("warnings", []), *self.warnings])),
            "provenance": [*without_folders(earlier.get("provenance", [])), self.provenance],
        }
        if method := self.settings.get("method") or dataset.filtered_by:
            metadata["filtered_by"] = method
        prank.write(self.outputs[name], replace(dataset, metadata=metadata))

    @cached_property
    def provenance(self) -> Settings:
        paths = [path for each in self.inputs.values() for path in np.atleast_1d(each)]
        return record(self.step, self.settings, paths, PACKAGES)


def execute(snakemake: Any, step: Callable[[Job], None]) -> None:
    targets = {name: Path(path) for name, path in snakemake.output.items()}
    inputs = {
        name: Path(paths) if isinstance(paths, str) else [Path(path) for path in paths]
        for name, paths in snakemake.input.items()
    }
    settings = snakemake.params.get("settings", {})
    with Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1) as log:
        try:
            with whole_or_nothing(*targets.values()) as scratches:
                outputs = dict(zip(targets, scratches, strict=True))
                job = Job(inputs, outputs, settings, snakemake.threads, snakemake.params.step)
                with redirect_stdout(log), redirect_stderr(log), warnings.catch_warnings():
                    warnings.showwarning = partial(_note, job)
                    print(f"{snakemake.rule}: {without_folders(job.settings)}")
                    step(job)
                history = {"outputs": list(map(Path.as_posix, targets.values())), **job.provenance}
                text = json.dumps(history, indent=1)
                Path(log.name).with_suffix(".json").write_text(text, "utf-8")
        except (prank.InputError, OSError) as error:
            remedy = ". Check the disk and its rights." if isinstance(error, OSError) else ""
            for stream in (sys.stderr, log):
                print(f"Error: {error}{remedy}", file=stream)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise


def _note(job: Job, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    print(f"Warning: {message}")
    if category is prank.PrankWarning:
        text = message.args[0] if isinstance(message, Warning) else message
        job.warnings.append(text)  # as it is, since it may carry places
