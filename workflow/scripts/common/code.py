"""A digest of the code behind a script, so that an edit reruns what it can change.

Each start of Snakemake reads all our files for it. Patterns do that ten times faster than `ast`.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

import prank
from prank.bundle import ROOT

FOLDERS = {"prank": Path(prank.__file__).parent, "workflow": ROOT / "workflow"}
LIBRARY = FOLDERS["prank"] / "__init__.py"
ASSETS = (".js", ".css", ".html")  # that the module in their folder reads
DOCSTRING, COMMENT = r'(?:\A|(?<=:)\n *)""".*?"""', r"#[^\n]*"
STRING = r'""".*?"""' r'|"(?:\\.|[^"\\\n])*"' r"|'(?:\\.|[^'\\\n])*'"
NO_CODE = re.compile(f"{DOCSTRING}|{COMMENT}|({STRING})", re.DOTALL)  # a string is put back
IMPORT = re.compile(r"^ *from (\.*)([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def digest(*scripts: Path) -> str:
    """Hash scripts and all of our code that they import, without comments and docstrings."""
    seen, waiting = set(), [path.resolve() for path in scripts]
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _imported(path)
    return hashlib.sha256("".join(sorted(map(_own_digest, seen))).encode()).hexdigest()[:12]


@cache
def _code(path: Path) -> str:
    lines = NO_CODE.sub(lambda found: found[1] or "", path.read_text("utf-8")).splitlines()
    return "\n".join(filter(None, map(str.rstrip, lines)))


@cache
def _own_digest(path: Path) -> str:
    has_assets = path.name == "__init__.py" and path != LIBRARY
    files = sorted(path.parent.rglob("*")) if has_assets else []
    assets = [each.read_bytes() for each in files if each.suffix in ASSETS]
    return hashlib.sha256(b"".join([_code(path).encode(), *assets])).hexdigest()


@cache
def _imported(path: Path) -> list[Path]:
    """List the files that define what this one imports from us, or uses as `prank.name`."""
    names = set(re.findall(r"\bprank\.(\w+)", IMPORT.sub("", _code(path)))) & set(prank.__all__)
    uses = [*_imports(path).values(), *((FOLDERS["prank"], name) for name in names)]
    return list({_defining(module, name) for module, name in uses})


@cache
def _imports(path: Path) -> dict[str, tuple[Path, str]]:
    """Return the module and the original name of each name in a `from … import` of our code."""
    found = {}
    for dots, module, names in IMPORT.findall(_code(path)):
        parts = module.split(".") if module else []
        if start := path.parents[len(dots) - 1] if dots else FOLDERS.get(parts.pop(0)):
            for name, alias in re.findall(r"(\w+)(?: as (\w+))?", names):
                found[alias or name] = start.joinpath(*parts), name
    return found


@cache
def _defining(module: Path, name: str) -> Path:
    """Find the file behind a name. A front page that only passes it on does not count."""
    if not module.is_dir():
        return module.with_suffix(".py")
    source, original = _imports(module / "__init__.py").get(name, (module, name))
    if source != module:
        return _defining(source, original)
    places = (module / f"{name}.py", module / name / "__init__.py", module / "__init__.py")
    return next(filter(Path.exists, places))
