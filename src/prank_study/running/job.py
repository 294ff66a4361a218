"""Run one step of the workflow: with a log, plain errors, and outputs whole or not at all."""

import hashlib
import json
import shutil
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
from prank.files.provenance import record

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
            "settings": self.settings,
            "warnings": list(dict.fromkeys([*earlier.get("warnings", []), *self.warnings])),
            "provenance": [*earlier.get("provenance", []), self.provenance],
        }
        prank.write(self.outputs[name], replace(dataset, metadata=metadata))

    @cached_property
    def provenance(self) -> Settings:
        paths = [path for each in self.inputs.values() for path in np.atleast_1d(each)]
        return record(self.step, self.settings, paths, PACKAGES)


def execute(snakemake: Any, step: Callable[[Job], None]) -> None:
    targets = {name: Path(path) for name, path in snakemake.output.items()}
    # The same name on each try, so that what a killed job left is cleared by the next.
    tag = hashlib.sha256(str(targets).encode()).hexdigest()[:8]
    scratch = {name: path.parent / f".partial-{tag}" / path.name for name, path in targets.items()}
    inputs = {
        name: Path(paths) if isinstance(paths, str) else [Path(path) for path in paths]
        for name, paths in snakemake.input.items()
    }
    job = Job(
        inputs,
        scratch,
        snakemake.params.get("settings", {}),
        snakemake.threads,
        snakemake.params.step,
    )
    folders = {path.parent for path in scratch.values()}
    with Path(snakemake.log[0]).open("w", encoding="utf-8", buffering=1) as log:
        try:
            for folder in folders:
                folder.mkdir(parents=True, exist_ok=True)
            with redirect_stdout(log), redirect_stderr(log), warnings.catch_warnings():
                warnings.showwarning = partial(_note, job)
                print(f"{snakemake.rule}: {job.settings}")
                step(job)
            history = {"outputs": list(map(Path.as_posix, targets.values())), **job.provenance}
            Path(log.name).with_suffix(".json").write_text(json.dumps(history, indent=1), "utf-8")
            for name, path in scratch.items():
                path.replace(targets[name])
        except (prank.InputError, OSError) as error:
            remedy = ". Check the disk and its rights." if isinstance(error, OSError) else ""
            for stream in (sys.stderr, log):
                print(f"Error: {error}{remedy}", file=stream)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise
        finally:
            for folder in folders:
                shutil.rmtree(folder, ignore_errors=True)


def _note(job: Job, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    print(f"Warning: {message}")
    if category is prank.PrankWarning:
        job.warnings.append(str(message))
