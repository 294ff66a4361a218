"""A digest of the code behind a script, so that an edit reruns what it can change."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import prank
from prank.bundle import ROOT

FOLDERS = {"prank": Path(prank.__file__).parent, "workflow": ROOT / "workflow"}
LIBRARY = FOLDERS["prank"] / "__init__.py"
ASSETS = (".js", ".css", ".html")  # that the module in their folder reads


def digest(*scripts: Path) -> str:
    """Hash scripts and all of our code that they import, without comments and docstrings."""
    seen, waiting = set(), [path.resolve() for path in scripts]
    while waiting:
        if (path := waiting.pop()) not in seen:
            seen.add(path)
            waiting += _imported(path)
    return hashlib.sha256("".join(sorted(map(_own_digest, seen))).encode()).hexdigest()[:12]


@cache
def _tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes())


@cache
def _own_digest(path: Path) -> str:
    tree = _tree(path)
    for node in ast.walk(tree):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value.value = ""
    files = sorted(path.parent.rglob("*")) if path.name == "__init__.py" else []
    assets = [each.read_bytes() for each in files if each.suffix in ASSETS]
    return hashlib.sha256(b"".join([ast.dump(tree).encode(), *assets])).hexdigest()


@cache
def _imported(path: Path) -> list[Path]:
    """List the files that define what this one imports from us, or uses as `prank.name`."""
    uses = [(module, name) for module, name, _ in _imports(path)]
    for node in ast.walk(_tree(path)):
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "prank":
            uses.append((FOLDERS["prank"], node.attr))
    return [_defining(module, name) for module, name in uses]


def _imports(path: Path) -> Iterator[tuple[Path, str, str]]:
    """Yield the module, the name and the alias of each `from … import` of our own code."""
    for node in (each for each in ast.walk(_tree(path)) if isinstance(each, ast.ImportFrom)):
        parts = node.module.split(".") if node.module else []
        start = path.parents[node.level - 1] if node.level else FOLDERS.get(parts.pop(0))
        if start:
            yield from ((start.joinpath(*parts), n.name, n.asname or n.name) for n in node.names)


@cache
def _defining(module: Path, name: str) -> Path:
    """Find the file behind a name. A front page that only passes it on does not count."""
    if not module.is_dir():
        return module.with_suffix(".py")
    for source, original, alias in _imports(module / "__init__.py"):
        if alias == name and source != module:
            return _defining(source, original)
    places = (module / f"{name}.py", module / name / "__init__.py", module / "__init__.py")
    return next(filter(Path.exists, places))
