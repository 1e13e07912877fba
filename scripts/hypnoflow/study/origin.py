"""Where a dataset's recordings are listed: in a sheet, or by the layout of a folder."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from hypnoflow.core.errors import InputError
from hypnoflow.core.settings import beside
from hypnoflow.io.archives import is_vacant
from hypnoflow.io.text import Row
from hypnoflow.study.analysis import InputKind
from hypnoflow.study.bids import Cells, is_bids
from hypnoflow.study.config import DatasetConfig
from hypnoflow.study.folders import recognise
from hypnoflow.study.sheet import Recording, read_sheet, recordings_of

_NOUNS = {"ephys": "electrophysiology", "volume": "BOLD volumes", "surface": "surface BOLD"}


def origin(config: DatasetConfig, file: Path) -> Path:
    """Return the absolute path of the sheet or folder that lists a dataset's recordings."""
    return beside(file, str(config.recordings or config.bids or config.folder))


def awaited_folder(config: DatasetConfig, file: Path) -> Path | None:
    """Return the folder into which the dataset's archives are still to be unpacked, or None."""
    return folder if config.download and is_vacant(folder := download_folder(config, file)) else None


def download_folder(config: DatasetConfig, file: Path) -> Path:
    """Return the folder that the dataset's archives fill."""
    into = config.download and config.download.into
    return beside(file, into) if into else origin(config, file)


def listed_recordings(
    config: DatasetConfig, file: Path, kinds: Sequence[InputKind], notices: list[str] | None = None
) -> list[Recording]:
    """Read a dataset's recordings from its sheet, or from the layout of its folder."""
    path = origin(config, file)
    if config.download and notices is not None:
        notices += config.download.notices(download_folder(config, file))
    if config.recordings:
        return read_sheet(path, notices)
    if config.bids and path.is_dir() and not is_bids(path):
        raise InputError("is not the top of a BIDS dataset, which has a dataset_description.json", place=path)

    def is_excluded(cells: Cells) -> bool:
        row = Recording(cells["subject"], Path(cells["path"]), cells["session"], cells["run"])
        return any(entry.fits(row) for entry in config.exclude)

    if (found := recognise(path, kinds, config.select, notices, is_excluded)) is None:
        nouns = " or ".join(_NOUNS[kind] for kind in kinds)
        raise InputError(
            f"has no {nouns} laid out as BIDS, HCP or Neurotycho; try hypnoflow init", place=path
        )
    rows = [
        Row(path / "*", None, cells | {"path": str(Path(cells["path"]).relative_to(path))})
        for cells in found.rows
    ]
    columns = list(dict.fromkeys(name for cells in found.rows for name in cells))
    return [replace(row, excluded_in="folder") for row in recordings_of(path, columns, rows, notices)]
