"""A user's filters, scores and noise: check them unrun, and load them within a job."""

import ast
import hashlib
import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from prank import InputError
from prank.denoising import METHODS, OTHER_SERIES, describe_error
from prank.guards import naming
from workflow.scripts.config.files import as_meant, suggestion

# A result is stored under its filter's name, beside these files of a study.
FILES = (
    "accelerometer accuracy claims displacements mode_repeats modes points scores sensors shapes"
)
TAKEN = (*METHODS, *OTHER_SERIES, *FILES.split(), "source", "true_modes", "trust", "none")


COLUMNS = "data method seed consistency seconds error_ratio worst_response peaks origin run"
BUILT_IN_SCORES = ("antiresonances", "inverse")
GIVEN = {"filter": 2, "score": 3, "noise": 3}  # the arguments that we pass to each kind
Own = dict[str, Any]


def own_filters(config: dict[str, Any], prefix: str = "") -> dict[str, Own]:
    return _section(config, "filter", (*TAKEN, "noise", "system"), prefix)


def own_scores(config: dict[str, Any], prefix: str = "") -> dict[str, Own]:
    taken = (*BUILT_IN_SCORES, *COLUMNS.split(), "damaged_peaks", "suspects", "methods", "times")
    return _section(config, "score", taken, prefix)


def _section(config: dict[str, Any], kind: str, taken: tuple, prefix: str) -> dict[str, Own]:
    found: dict[str, Own] = {}
    for name, entry in (config.get(f"{kind}s") or {}).items():
        with naming(f"In the config, at {kind}s.{name}"):
            if name.casefold().removeprefix("raw_") in (*taken, *map(str.casefold, found)):
                raise InputError("That name is taken. Choose another.")
            found[name] = own_function(kind, name, entry, prefix)
    return found


def own_function(kind: str, name: str, entry: str | dict, prefix: str) -> Own:
    """Return the settings of a user's function, whose file lies in `prefix`.

    They hold the checksum of the file, so that an edit reruns just the jobs that have them.
    """
    arguments = {"function": entry} if isinstance(entry, str) else dict(entry)
    file, _, function = arguments.pop("function").rpartition(":")
    with naming(path := Path(prefix, Path(file).expanduser())):
        checksum = hashlib.sha256(path.read_bytes()).hexdigest()
    found: Own = {"kind": kind, "method": name, "function": f"{path.as_posix()}:{function}"}
    found |= {"arguments": {k: as_meant(v) for k, v in arguments.items()}, "sha256": checksum}
    for key in arguments:
        check_argument(found, key)
    return found


def check_argument(run: dict[str, Any], key: str) -> None:
    """Refuse an argument that the function does not take, where its text shows that."""
    file, _, name = run["function"].rpartition(":")
    try:
        statements = ast.parse(Path(file).read_bytes()).body
    except (SyntaxError, ValueError):
        return  # its own jobs will say so, and the others can run
    found = [each for each in statements if isinstance(each, ast.FunctionDef) and each.name == name]
    if not found or found[-1].decorator_list or found[-1].args.kwarg:
        return
    given = found[-1].args
    known = [
        each.arg
        for each in [*given.posonlyargs, *given.args][GIVEN[run["kind"]] :] + given.kwonlyargs
    ]
    if key not in known:
        raise InputError(f"The function {name} has no argument {key!r}. {suggestion(key, known)}")


def load_function(run: Own) -> Callable:
    """Run the user's file, and return its function with the arguments and the name of the `run`."""
    file, _, name = run["function"].rpartition(":")
    path = Path(file).resolve()
    module = ModuleType(f"own_filter_{re.sub(r'[^A-Za-z0-9]', '_', path.stem)}")
    module.__file__, sys.modules[module.__name__] = str(path), module
    if str(path.parent) not in sys.path:  # for the modules beside it
        sys.path.append(str(path.parent))
    with naming(file):
        source = path.read_bytes()
        try:  # no import, whose cached bytecode can miss a quick edit
            exec(compile(source, path, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            cause = describe_error(error)
            raise InputError(
                f"The {run['kind']} {run['method']!r} fails to load: {cause}."
            ) from error
        if not callable(function := getattr(module, name, None)):
            known = [key for key, each in vars(module).items() if callable(each)]
            raise InputError(f"It has no function {name!r}. {suggestion(name, known)}")
    named: Any = partial(function, **run["arguments"])
    named.__name__ = run["method"]
    return named
