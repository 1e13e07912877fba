"""Which files make up a recording."""

import glob
import hashlib
import re
from pathlib import Path

OPEN_EPHYS_SUFFIXES = (".oebin", ".continuous", ".openephys")
_SIDECAR_SUFFIXES = (".fdt", ".eeg", ".vmrk", ".dat")


def source_files(path: Path) -> list[Path]:
    """The file or folder's own files, and those that a reader opens beside them."""
    if path.suffix in OPEN_EPHYS_SUFFIXES:
        path = path.parent
    if path.is_dir():
        return sorted(file for file in path.rglob("*") if file.is_file())
    beside = [path.with_suffix(suffix) for suffix in _SIDECAR_SUFFIXES]
    if path.suffix == ".fif":
        beside += path.parent.glob(f"{glob.escape(path.stem)}-[0-9]*.fif")
    if path.suffix == ".vhdr":
        named = re.findall(r"^(?:DataFile|MarkerFile)=(.+)$", path.read_text(errors="replace"), re.MULTILINE)
        beside += [path.parent / name.strip() for name in named]
    return sorted(file for file in {path, *beside} if file.is_file())


def fingerprint(path: Path) -> str:
    """Changes when any file of the recording does, even if it is replaced by an older one."""
    facts = [(file.name, (status := file.stat()).st_size, status.st_mtime_ns) for file in source_files(path)]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
