"""Every file of the user's that goes into a dataset's results."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from hypnoflow.core.errors import InputError
from hypnoflow.core.settings import named_files
from hypnoflow.io.sources import both_hemispheres, source_files
from hypnoflow.study.bids import label_tables
from hypnoflow.study.dataset import Dataset
from hypnoflow.study.sheet import Recording


def files_read(main: Dataset, rows: list[Recording]) -> dict[Path, str]:
    """Return what the steps of a dataset and its variants open for these rows, each with its place.

    The place says where the file is named, for messages. `source_files` adds the sidecars of each.
    """
    files = {file: place for place, file in _named_or_implied(main, rows)}
    for other in main.repeats:
        for place, file in _named_or_implied(other, rows):
            if file.is_absolute():  # the others are simulated, and the main analysis has them
                files.setdefault(file, place)
    return files


def watched_files(dataset: Dataset) -> list[Path]:
    """Return the files that are read for a dataset's results, and for the pictures of its excluded rows."""
    files = set(files_read(dataset, dataset.recordings))
    for path in {row.path for row in dataset.rows if row.path.is_absolute()} - files:
        with suppress(InputError, OSError):  # it may be excluded for being damaged
            if all(os.access(file, os.R_OK) for file in source_files(path)):
                files.add(path)
    return sorted(files)


def defining_files(config: Path, dataset: Dataset) -> list[Path]:
    """Return the config, and the sheet or the tables of BIDS from which a dataset has its rows."""
    files = [config]
    if dataset.origin:
        files += [dataset.origin, *label_tables(dataset.origin, [row.path for row in dataset.rows])]
    return [file for file in files if file.is_file()]


def distant_sidecars(path: Path) -> list[Path]:
    """Return those of a recording's files that may really lie in another folder than it does."""
    try:
        files = source_files(path) if path.is_absolute() else []
    except (InputError, OSError):  # the check of its dataset tells of that
        return []
    folder = f"{path if path.is_dir() else path.parent}{os.sep}"
    return [
        file for file in files if not str(file).startswith(folder) or ".." in file.parts or file.is_symlink()
    ]


def _named_or_implied(dataset: Dataset, rows: list[Recording]) -> Iterator[tuple[str, Path]]:
    yield from dataset.input_files(rows)
    for row in rows:
        yield from ((row.place, file) for file in dataset.clean.position_files(row.path))
    for name, block in dataset.blocks.items():
        for key, file in named_files(block.settings):
            yield from ((f"{dataset.key}.{name}.{key}", right) for right in both_hemispheres(file)[1:])
        for row in rows:
            with suppress(InputError):  # the analysis's check tells of that
                yield from ((row.place, file) for file in block.further_files(row, block.settings).values())
