"""Run a rule's script: with a log and its provenance, and outputs whole or not at all."""

import atexit
import gc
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

import prank
from prank.guards import whole_or_nothing
from prank.io import record, without_folders
from workflow.scripts.common.results import Results, Settings

PACKAGES = ("matplotlib", "snakemake", "scikit-fem", "pyidi", "sdypy-EMA", "papermill")
RARE_COLLECTIONS = 100_000  # new objects between two; a figure makes many, and frees few


@dataclass(frozen=True)
class Job:
    """What a script gets of its rule. The outputs are scratch files until it has succeeded."""

    inputs: dict[str, Any]  # a Path or a list of them, by the rule's names
    outputs: dict[str, Path]  # by the rule's names, or else by those of the files
    settings: Settings
    threads: int = 1
    rule: str = ""
    code: str = ""  # the digest of its script and all that this imports
    warnings: list[str] = field(default_factory=list)

    @property
    def files(self) -> list[Path]:
        listed = (each if isinstance(each, list) else [each] for each in self.inputs.values())
        return [path for each in listed for path in each]

    @cached_property
    def results(self) -> Results:
        return Results(self.files)

    def read(self, name: str) -> prank.Dataset:
        return prank.read(self.inputs[name])

    def write(self, name: str, dataset: prank.Dataset) -> None:
        """Store a dataset with its settings, its provenance and the warnings so far."""
        earlier = dataset.metadata
        metadata = earlier | {
            "settings": self.provenance["settings"],
            "warnings": list(dict.fromkeys([*earlier.get("warnings", []), *self.warnings])),
            "provenance": [*without_folders(earlier.get("provenance", [])), self.provenance],
        }
        if method := self.settings.get("method") or dataset.filtered_by:
            metadata["filtered_by"] = method
        prank.write(self.outputs[name], replace(dataset, metadata=metadata))

    @cached_property
    def provenance(self) -> Settings:
        return record(self.rule, self.settings, self.files, PACKAGES)


def run_job(main: Callable[[Job], None]) -> None:
    """Call `main` with the job that Snakemake has handed to its script."""
    gc.freeze()  # what is imported is no garbage, so neither the job nor its exit need search it
    gc.set_threshold(RARE_COLLECTIONS)
    atexit.register(gc.freeze)
    snakemake = main.__globals__["snakemake"]
    names = {path: name for name, path in snakemake.output.items()}
    targets = {names.get(path, Path(path).name): Path(path) for path in snakemake.output}
    inputs = {
        name: Path(paths) if isinstance(paths, str) else [Path(path) for path in paths]
        for name, paths in snakemake.input.items()
    }
    settings, log_path = snakemake.params.get("settings", {}), _log_of(Path(snakemake.output[0]))
    code = snakemake.params.get("code", "")
    log_path.parent.mkdir(parents=True, exist_ok=True)
    with log_path.open("w", encoding="utf-8", buffering=1) as log:
        try:
            with whole_or_nothing(*targets.values()) as scratches:
                outputs = dict(zip(targets, scratches, strict=True))
                job = Job(inputs, outputs, settings, snakemake.threads, snakemake.rule, code)
                with redirect_stdout(log), redirect_stderr(log), warnings.catch_warnings():
                    warnings.showwarning = partial(_note, job)
                    print(f"{job.rule}: {without_folders(settings)}")
                    main(job)
                made = {"outputs": list(snakemake.output), "code": code}
                text = json.dumps(made | job.provenance, indent=1)
                log_path.with_suffix(".json").write_text(text, "utf-8")
        except (prank.InputError, OSError) as error:
            remedy = ". Check the disk and its rights." if isinstance(error, OSError) else ""
            for stream in (sys.stderr, log):
                print(f"Error: {error}{remedy}", file=stream)
            sys.exit(1)
        except Exception:
            traceback.print_exc(file=log)
            raise


def _log_of(output: Path) -> Path:
    """Name a job's log after its first output, in the logs/ of that output's study."""
    results = next(each for each in output.parents if each.name == "results")
    *folders, name = output.relative_to(results).parts
    stem = name.removesuffix(".npz").removesuffix(".json").replace(".", "_")
    return results.joinpath(*folders[:1], "logs", *folders[1:], f"{stem}.log")


def _note(job: Job, message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
    print(f"Warning: {message}")
    if category is prank.PrankWarning:
        text = message.args[0] if isinstance(message, Warning) else message
        job.warnings.append(text)  # as it is, since it may carry places
