"""A digest of the code that a step runs.

Snakemake watches a rule's script but not what the script imports. With this digest among its
parameters, a rule reruns when any module that its step reaches is edited, and for no other module.
"""

import ast
import hashlib
from functools import cache
from pathlib import Path

from hypnoflow.study.paths import PACKAGE


@cache
def step(name: str) -> str:
    """`evoked.steps.features` as `evoked.steps.features@<digest>`, the form that the runner takes."""
    digest = hashlib.sha256()
    for file in sorted(files_used(f"hypnoflow.{name}")):
        digest.update(file.read_bytes())
    return f"{name}@{digest.hexdigest()[:16]}"


def files_used(module: str) -> set[Path]:
    """The module and all of ours that it imports, at any depth, with the templates named after them."""
    start = _file(module)
    if start is None:
        raise ModuleNotFoundError(module)
    found, waiting = set(), [start]
    while waiting:
        file = waiting.pop()
        if file not in found:
            found.add(file)
            waiting += _imports(file)
    return found | {template for file in found for template in file.parent.glob(f"{file.stem}.*.jinja")}


@cache
def _imports(file: Path) -> list[Path]:
    names = []
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
    return [found for name in names if (found := _file(name))]


def _file(module: str) -> Path | None:
    top, *parts = module.split(".")
    path = PACKAGE.joinpath(*parts)
    candidates = (path.with_suffix(".py"), path / "__init__.py") if top == "hypnoflow" else ()
    return next((file for file in candidates if file.is_file()), None)
