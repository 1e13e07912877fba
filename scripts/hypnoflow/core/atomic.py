"""Results appear whole or not at all."""

import glob
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def atomically(target: Path) -> Iterator[Path]:
    """Yield a hidden path at which to write a file or folder, and move it to `target` on success."""
    # Each draft gets a unique name, since a job may outlive the killed run that started it.
    draft = target.with_name(f".partial-{secrets.token_hex(4)}-{target.name}")
    target.parent.mkdir(parents=True, exist_ok=True)
    for earlier in target.parent.glob(f".partial-{'?' * 8}-{glob.escape(target.name)}"):
        _remove(earlier)
    try:
        yield draft
        if target.is_dir():
            shutil.rmtree(target)
        draft.replace(target)
    finally:
        _remove(draft)


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)
