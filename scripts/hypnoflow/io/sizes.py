"""Check that a file holds as many bytes as its header claims, without loading it."""

import gzip
import io
from pathlib import Path

_HIGHEST_GZIP_RATIO = 1032
_GZIP_SUFFIXES = (".gz", ".mgz")


def require_bytes(path: Path, claimed: int) -> None:
    """Raise ValueError if the file, unpacked if it is gzipped, holds fewer than `claimed` bytes."""
    held = path.stat().st_size
    if path.suffix.casefold() in _GZIP_SUFFIXES and claimed <= held * _HIGHEST_GZIP_RATIO:
        with path.open("rb") as file:
            file.seek(-4, io.SEEK_END)
            if int.from_bytes(file.read(), "little") == claimed % 2**32:  # gzip ends with its content's size
                return
        with gzip.open(path) as unpacked:
            held = unpacked.seek(0, io.SEEK_END)
    if held < claimed:
        raise ValueError(f"its header claims {claimed:,} bytes, which is more than the file holds")
