"""The packages that only some formats need."""

from importlib.util import find_spec
from pathlib import Path

from hypnoflow.core.errors import InputError


def require(path: Path, *packages: str) -> None:
    """Refuse a file in one line if a package that its reader needs is not installed."""
    if missing := [name for name in packages if not find_spec(name)]:
        raise InputError(f"reading this format needs more: pip install {' '.join(missing)}", place=path)
