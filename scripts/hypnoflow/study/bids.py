"""Build the rows of a sheet from a BIDS folder or from fMRIPrep's derivatives."""

import re
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

from hypnoflow.core.errors import InputError, listing
from hypnoflow.io.sources import bids_sidecars
from hypnoflow.io.text import read_rows
from hypnoflow.study.analysis import InputKind

Cells = dict[str, str]
_ENDINGS: dict[InputKind, str] = {
    "volume": r"_bold\.nii(\.gz)?",
    "surface": r"(_bold\.[dp]tseries\.nii|_hemi-L(_.+)?_bold\.func\.gii)",
    "ephys": r"_i?eeg\.(edf|bdf|vhdr|set|fif|nwb|mefd)",
}
_COLUMN_OF_ENTITY = {"sub": "subject", "ses": "session"}
# Files that differ only in these entities are forms of the same recording.
_FORMS = ("space", "res", "den", "desc", "echo", "part", "rec", "hemi", "cohort", "extension")
_UNUSED_COLUMNS = ("acq_time",)


def is_bids(folder: Path) -> bool:
    return (folder / "dataset_description.json").is_file()


def is_derivative(rows: list[Cells]) -> bool:
    """Tell whether all rows name preprocessed files, which have a `space` or `desc` entity."""
    return all({"space", "desc"} & _entities(Path(row["path"])).keys() for row in rows)


def bids_rows(folder: Path, kind: InputKind, select: Mapping[str, Sequence[str]]) -> list[Cells]:
    """Return a row of the sheet for each recording of one kind in a BIDS folder.

    `select` gives the values that each entity may take. The paths in the rows are absolute.
    """
    files = [
        file
        for file in sorted([*folder.glob("sub-*/*/sub-*"), *folder.glob("sub-*/ses-*/*/sub-*")])
        if re.search(f"{_ENDINGS[kind]}$", file.name, re.IGNORECASE)
    ]
    for key, wanted in select.items():
        present = sorted({_entities(file).get(key, "none") for file in files})
        if files and (absent := [value for value in wanted if value not in present]):
            raise InputError(
                f"{folder}: no file has {key} '{absent[0]}' (select); they have: {listing(present)}"
            )
        files = [file for file in files if _entities(file).get(key, "none") in wanted]
    _refuse_several_forms(folder, files)
    table = cache(_read_keyed_table)
    rows = []
    for file in files:
        entities = _entities(file)
        subject = folder / f"sub-{entities['sub']}"
        row = table(folder / "participants.tsv", "participant_id").get(entities["sub"], {}).copy()
        row |= table(subject / f"{subject.name}_sessions.tsv", "session_id").get(entities.get("ses", ""), {})
        # Some deposits keep the table of scans beside the scans, where BIDS does not look.
        for parent in reversed(file.parents[: len(file.relative_to(subject).parts)]):
            for scans in sorted(parent.glob("*_scans.tsv")):
                row |= table(scans, "filename").get(file.name.split(".")[0], {})
        labels = {
            _COLUMN_OF_ENTITY.get(key, key): value for key, value in entities.items() if key not in _FORMS
        }
        rows.append(row | labels | {"path": str(file)} | _companions(file, subject, kind))
    if len({row.get("task") for row in rows}) > 1 and not any("condition" in row for row in rows):
        rows = [row | {"condition": row.get("task", "none")} for row in rows]
    return rows


def _entities(file: Path) -> dict[str, str]:
    stem, _, extension = file.name.partition(".")
    return dict(re.findall(r"(?:^|_)([a-z]+)-([^_]+)", stem)) | {"extension": extension}


def _recording_of(file: Path) -> frozenset[tuple[str, str]]:
    """Return the entities that identify a file's recording, whichever form of it the file is."""
    return frozenset(pair for pair in _entities(file).items() if pair[0] not in _FORMS)


def _refuse_several_forms(folder: Path, files: list[Path]) -> None:
    first: dict[object, Path] = {}
    for file in files:
        other = first.setdefault((file.parent, _recording_of(file)), file)
        ours, theirs = _entities(file), _entities(other)
        if key := next((key for key in _FORMS if ours.get(key) != theirs.get(key)), None):
            raise InputError(
                f"{folder}: {other.name} and {file.name} are one recording; "
                f"choose with select: {{{key}: {ours.get(key, 'none')}}}"
            )


def _read_keyed_table(file: Path, key: str) -> dict[str, Cells]:
    """Read a BIDS table, if it exists, and index its rows by the column `key`.

    Labels lose their `sub-` or `ses-`, and file names are reduced to their stem.
    """
    found = {}
    for row in read_rows(file, required=(key,))[1] if file.is_file() else ():
        name = re.split(r"[/\\]", row.required(key))[-1].split(".")[0]
        name = name if key == "filename" else re.sub("^(sub|ses)-", "", name)
        found[name] = {
            column: cell for column, cell in row.cells.items() if column not in (key, *_UNUSED_COLUMNS)
        }
    return found


def _companions(file: Path, subject: Path, kind: InputKind) -> Cells:
    """Find the events, confounds, mask and anatomy that go with a recording, by column of the sheet."""
    confounds = [
        one
        for one in sorted(file.parent.glob("*_desc-confounds_*.tsv"))
        if _recording_of(one) == _recording_of(file)
    ]
    found = {"events": bids_sidecars(file, "events.tsv")[-1:], "confounds": confounds}
    if kind == "volume" and "_desc-" in file.name:
        found["mask"] = [file.with_name(re.sub("_desc-[^_]+_bold", "_desc-brain_mask", file.name))]
    elif kind == "volume":
        folders = ((file.parents[1], "anat"), (subject, "anat"), (subject, "ses-*/anat"))
        found["anat"] = [
            one
            for top, within in folders
            for contrast in ("T1w", "T2w")
            for one in sorted(top.glob(f"{within}/sub-*_{contrast}.nii*"))
        ]
    return {column: str(files[0]) for column, files in found.items() if files and files[0].exists()}
