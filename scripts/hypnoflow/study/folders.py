"""Build the rows of a sheet from a folder whose layout says who was recorded."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from hypnoflow.core.errors import InputError, unreadable
from hypnoflow.io.sources import electrode_map
from hypnoflow.study.analysis import InputKind
from hypnoflow.study.bids import Cells, NothingSelectedError, bids_rows, is_bids

_HCP_ENDINGS: dict[InputKind, str] = {
    "surface": "_Atlas_MSMAll_hp2000_clean.dtseries.nii",
    "volume": "_hp2000_clean.nii.gz",
}
_CONDITIONS = {
    "AwakeEyesOpened": "eyes-open",
    "AwakeEyesClosed": "eyes-closed",
    "Sleeping": "sleep",
    "Anesthetized": "anaesthetised",
}
_MONKEY = re.compile(r"(?<![A-Za-z])(Chibi|George|Kin2|Su)(?![a-z])")


class Found(NamedTuple):
    """The recordings found in a folder: the layout's name, their kind, and their rows of a sheet."""

    layout: str
    kind: InputKind
    rows: list[Cells]


def recognise(
    folder: Path,
    kinds: Sequence[InputKind],
    select: Mapping[str, Sequence[str]],
    notices: list[str] | None = None,
) -> Found | None:
    """Find the recordings in a folder laid out as BIDS, HCP or Neurotycho.

    Return those of the first of `kinds` that the folder has, or None if it has none.
    """
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    if select and not is_bids(folder):
        raise InputError(f"{folder}: 'select' needs BIDS, and there is no dataset_description.json")
    unselected = None
    for kind in kinds:
        if is_bids(folder):
            try:
                found = Found("BIDS", kind, bids_rows(folder, kind, select, notices))
            except NothingSelectedError as error:  # such as surfaces, when a space of volumes is asked for
                unselected = error
                continue
        elif kind == "ephys":
            found = Found("Neurotycho", kind, list(_neurotycho_rows(folder)))
        else:
            found = Found("HCP", kind, list(_hcp_rows(folder, _HCP_ENDINGS[kind])))
        if found.rows:
            return found
    if unselected:
        raise unselected
    return None


def _hcp_rows(folder: Path, ending: str) -> Iterator[Cells]:
    pattern = f"MNINonLinear/Results/rfMRI_REST?_??/rfMRI_REST?_??{ending}"
    for file in sorted([*folder.glob(pattern), *folder.glob(f"*/{pattern}")]):
        _, session, run = file.parent.name.split("_")
        yield {"subject": file.parents[3].name, "session": session, "run": run, "path": str(file)}


def _neurotycho_rows(folder: Path) -> Iterator[Cells]:
    """Yield a row for each span of a known condition, or for the whole session if it has no such span."""
    for session in sorted(file.parent for file in folder.rglob("ECoG_ch1.mat")):
        from hypnoflow.io.readers.neurotycho import read_conditions  # on demand, as it is slow to import

        place = session.relative_to(folder.parent)
        named, positions = _MONKEY.search(str(place)), electrode_map(session)
        subject = named[1] if named else positions.name.removesuffix("Map.mat") if positions else None
        row = {"subject": subject or session.parent.name, "path": str(session)}
        row["session"] = session.parent.name if session.name.startswith("Session") else session.name
        try:
            spans = [one for one in read_conditions(session / "Condition.mat") if one.label in _CONDITIONS]
        except Exception as error:  # the reader raises anything at all on a damaged file
            raise unreadable(session / "Condition.mat", error) from error
        counts: Counter[str] = Counter()
        for span in spans:
            counts[span.label] += 1
            yield row | {
                "run": f"{session.name}.{counts[span.label]}",
                "condition": _CONDITIONS[span.label],
                "start": f"{span.onset_s:.12g}",
                "stop": f"{span.onset_s + span.duration_s:.12g}",
            }
        if not spans:
            yield row | {"run": session.name}
