"""A digest of the code behind a step."""

import ast
import hashlib
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

SOURCE = Path(__file__).parents[2]
PACKAGES = ("prank", "prank_study")


def digest(*modules: str) -> str:
    """Of these modules of `prank_study`, and of all our code that they import."""
    pending = [f"prank_study.{module}" for module in modules]
    seen = set()
    while pending:
        if (module := pending.pop()) not in seen and _file(module):
            seen.add(module)
            pending += _read(module)[1]
    return hashlib.sha256(b"".join(_read(module)[0] for module in sorted(seen))).hexdigest()[:12]


def _file(module: str) -> Path | None:
    if module.partition(".")[0] not in PACKAGES:
        return None
    base = SOURCE.joinpath(*module.split("."))
    return next(
        (path for path in (base / "__init__.py", base.with_suffix(".py")) if path.is_file()), None
    )


@cache
def _read(module: str) -> tuple[bytes, list[str]]:
    """A module's source, and the names that it imports."""
    path = _file(module)
    assert path is not None
    source, imports = path.read_bytes(), []
    package = ".".join(path.parent.relative_to(SOURCE).parts)
    for node in ast.walk(ast.parse(source, path)):
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            imports += [parent, *(f"{parent}.{alias.name}" for alias in node.names)]
    if module == "prank":  # so that a new colour does not run every filter again
        imports = [name for name in imports if not name.startswith("prank.display")]
    if path.name == "__init__.py":  # the page and the script of the viewer
        source += b"".join(each.read_bytes() for each in sorted(path.parent.glob("page.*")))
    return source, imports
