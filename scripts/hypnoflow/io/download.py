"""Fetch an archive, check it, and unpack it as a new folder."""

import hashlib
import shutil
import stat
import tarfile
import urllib.request
import zipfile
from http.client import HTTPException
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError

_PATIENCE_S = 60


def is_vacant(folder: Path) -> bool:
    """Tell whether a folder is absent or empty."""
    return not folder.exists() or (folder.is_dir() and not any(folder.iterdir()))


def download(url: str, sha256: str, folder: Path) -> None:
    """Download a zip or tar archive, check its SHA-256, and unpack it as `folder`.

    The folder appears whole or not at all. If the archive has a single top folder, that level is dropped.
    """
    if not is_vacant(folder):
        raise InputError(f"{folder}: is not empty, so nothing is unpacked into it")
    with atomically(folder) as draft, TemporaryDirectory(prefix=".download-", dir=folder.parent) as scratch:
        archive, unpacked = Path(scratch, "archive"), Path(scratch, "unpacked")
        _fetch(url, sha256, archive)
        try:
            _unpack(url, archive, unpacked)
        except (tarfile.TarError, zipfile.BadZipFile, EOFError, NotImplementedError, RuntimeError) as error:
            raise InputError(f"{url}: is no zip or tar archive that can be read") from error
        tops = [one for one in unpacked.glob("*") if one.name != "__MACOSX"]
        if not tops:
            raise InputError(f"{url}: the archive is empty")
        is_wrapped = len(tops) == 1 and tops[0].is_dir()
        (tops[0] if is_wrapped else unpacked).rename(draft)


def _fetch(url: str, sha256: str, archive: Path) -> None:
    try:
        with urllib.request.urlopen(url, timeout=_PATIENCE_S) as response, archive.open("wb") as file:
            shutil.copyfileobj(response, file)
    except (OSError, HTTPException) as error:
        raise InputError(f"{url}: cannot be downloaded: {error}") from None
    with archive.open("rb") as file:
        found = hashlib.file_digest(file, "sha256").hexdigest()
    if found != sha256.casefold():
        raise InputError(f"{url}: has the SHA-256 {found}, and the config expects {sha256}")


def _unpack(url: str, archive: Path, folder: Path) -> None:
    if not tarfile.is_tarfile(archive):
        with zipfile.ZipFile(archive) as zipped:
            members = zipped.infolist()
            plain = {one.filename: not stat.S_ISLNK(one.external_attr >> 16) for one in members}
            _refuse_unsafe(url, plain, sum(one.file_size for one in members), archive.parent)
            zipped.extractall(folder)
        return
    with tarfile.open(archive) as tarred:
        plain = {one.name: one.isfile() or one.isdir() for one in tarred}
        _refuse_unsafe(url, plain, sum(one.size for one in tarred), archive.parent)
        tarred.extractall(folder, filter="data")


def _refuse_unsafe(url: str, is_plain: dict[str, bool], n_bytes: int, disk: Path) -> None:
    """Raise InputError if a member is a link or leads outside the folder, or if the disk is too full."""
    for name, plain in is_plain.items():
        path = PurePosixPath(name.replace("\\", "/"))
        if not plain or path.is_absolute() or ".." in path.parts:
            raise InputError(f"{url}: holds {name!r}, which is a link or leads outside its folder")
    if n_bytes > shutil.disk_usage(disk).free:
        raise InputError(f"{url}: unpacks to {n_bytes / 1e9:.3g} GB, more than is free at {disk.parent}")
