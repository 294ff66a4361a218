"""The config's `filters`: check them without running them, and load them within a job."""

import ast
import hashlib
import re
import sys
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from prank import InputError
from prank.denoising import METHODS, OTHER_SERIES, OwnFilter, describe_error
from prank.guards import naming
from workflow.scripts.config.files import as_meant, suggestion

# A result is stored under its filter's name, beside these files of a study.
FILES = (
    "accelerometer accuracy claims displacements mode_repeats modes points scores sensors shapes"
)
TAKEN = (*METHODS, *OTHER_SERIES, *FILES.split(), "source", "true_modes", "trust", "none")


def own_filters(config: dict[str, Any], prefix: str = "") -> dict[str, dict[str, Any]]:
    """Return the settings of a run for each of the user's filters, whose files lie in `prefix`.

    They hold the checksum of the file, so that an edit reruns just the jobs that have them.
    """
    found: dict[str, dict[str, Any]] = {}
    for name, entry in (config.get("filters") or {}).items():
        with naming(f"In the config, at filters.{name}"):
            if name.casefold() in (*TAKEN, *map(str.casefold, found)):
                raise InputError("That name is taken. Choose another.")
            arguments = {"function": entry} if isinstance(entry, str) else dict(entry)
            file, _, function = arguments.pop("function").rpartition(":")
            path = Path(prefix, Path(file).expanduser())
            with naming(path):
                checksum = hashlib.sha256(path.read_bytes()).hexdigest()
            found[name] = {
                "method": name,
                "function": f"{path.as_posix()}:{function}",
                "arguments": {key: as_meant(value) for key, value in arguments.items()},
                "sha256": checksum,
            }
            for key in arguments:
                check_argument(found[name], key)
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
    known = [each.arg for each in [*given.posonlyargs, *given.args][2:] + given.kwonlyargs]
    if key not in known:
        raise InputError(f"The function {name} has no argument {key!r}. {suggestion(key, known)}")


def load_filter(run: dict[str, Any]) -> OwnFilter:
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
            raise InputError(f"The filter {run['method']!r} fails to load: {cause}.") from error
        if not callable(function := getattr(module, name, None)):
            known = [key for key, each in vars(module).items() if callable(each)]
            raise InputError(f"It has no function {name!r}. {suggestion(name, known)}")
    named: Any = partial(function, **run["arguments"])
    named.__name__ = run["method"]
    return named
