"""Guess a first sheet for files in no known layout.

Only `hypnoflow init` uses the guess, and the user is expected to correct it.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import nibabel

from hypnoflow.io.images import reading
from hypnoflow.io.sources import both_hemispheres, edf_kind, is_neuralynx
from hypnoflow.study.analysis import InputKind
from hypnoflow.study.file_names import Name, labels_of, names_a_subject, split_names
from hypnoflow.study.folders import Found

_ENDINGS: dict[InputKind, str] = {
    "surface": r"\.[dp]tseries\.nii|(hemi-L.*|[._]L|^lh.*)\.func\.gii",
    "volume": r"\.(nii|nii\.gz|mgz|mgh|par)",
    "ephys": r"\.(edf|bdf|gdf|vhdr|set|fif|fif\.gz|cnt|hea|nwb|plx|tsq|mat|npy|npz|nedf|cdt|xdf|ns[1-6])",
}
_NO_RECORDINGS = (
    r"(?i)events|channels|participants|subjects|subject.?info|demograph|recordings|sheet|confounds"
    r"|hypnogram|stages"
)
_HYPNOGRAM = r"(?i)(hypnogram|scoring|stages).*\.edf$"


def guess(folder: Path) -> Found | None:
    """Return rows for the commonest kind of recording in a folder, or None if it holds no recording."""
    found = sorted(_find_recordings(folder))
    tables = [file for file in sorted(folder.rglob("*.[ct]sv")) if not re.search(_NO_RECORDINGS, file.name)]
    found = found or [(file, "ephys") for file in tables]
    if not found:
        return None
    kind = Counter(kind for _, kind in found).most_common(1)[0][0]
    paths = [path for path, own in found if own == kind]
    hypnograms = _hypnograms_of(paths)
    paths = [path for path in paths if path not in hypnograms.values()]
    labels = labels_of(_guess_names(paths, folder))
    rows = [cells | {"path": str(path)} for cells, path in zip(labels, paths, strict=True)]
    for row, path in zip(rows, paths, strict=True):
        row |= {"events": str(hypnograms[path])} if path in hypnograms else {}
    is_open_ephys = kind == "ephys" and all(
        path.is_dir() and not is_neuralynx(path) and path.suffix != ".mff" for path in paths
    )
    return Found("Open Ephys" if is_open_ephys else "loose files", kind, rows)


def _find_recordings(folder: Path) -> Iterator[tuple[Path, InputKind]]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        has_parts = any(name == "structure.oebin" or name.endswith((".continuous", ".ncs")) for name in names)
        if has_parts or parent.endswith(".mff"):
            folders.clear()
            yield Path(parent), "ephys"
        elif any(name.casefold().endswith((".dcm", ".ima")) or name.startswith("MR.") for name in names):
            yield Path(parent), "volume"
        else:
            for file in (Path(parent, name) for name in names if not name.startswith(".")):
                kinds = (
                    kind for kind, ending in _ENDINGS.items() if re.search(f"(?i)({ending})$", file.name)
                )
                kind = next(kinds, "ephys" if file.suffix.casefold() == ".rec" and edf_kind(file) else None)
                if kind := _kind_of_image(file) if kind == "volume" else kind:
                    yield file, kind


def _hypnograms_of(paths: list[Path]) -> dict[Path, Path]:
    """Give each hypnogram to the one recording beside it whose name begins most like its own."""
    hypnograms = {path for path in paths if re.search(_HYPNOGRAM, path.name)}
    pairs: dict[Path, list[tuple[int, Path]]] = {}
    for hypnogram in sorted(hypnograms):
        beside = [path for path in paths if path.parent == hypnogram.parent and path not in hypnograms]
        shared = [len(os.path.commonprefix([path.name, hypnogram.name])) for path in beside]  # noqa: RUF071
        # It must share all its numbers, or it may belong to a recording that is absent.
        if beside and shared.count(max(shared)) == 1 and not re.search(r"\d", hypnogram.name[max(shared) :]):
            pairs.setdefault(beside[shared.index(max(shared))], []).append((max(shared), hypnogram))
    return {path: max(candidates)[1] for path, candidates in pairs.items()}


def _kind_of_image(file: Path) -> InputKind | None:
    """Return what kind of run an image is, or None if it is none. A PAR file is assumed to be one.

    FreeSurfer keeps a hemisphere's vertices as a volume of one row, and the left one stands for the pair.
    """
    if file.suffix.casefold() == ".par":
        return "volume"
    with reading(file):
        shape = getattr(nibabel.load(file), "shape", ())
    if len(shape) != 4:
        return None
    if shape[1:3] != (1, 1):
        return "volume"
    return None if any(both_hemispheres(one)[1:] == [file] for one in file.parent.iterdir()) else "surface"


def _guess_names(paths: list[Path], folder: Path) -> list[Name]:
    """Guess the subjects from `sub-` labels in the paths, or else from the names of folders or files."""
    subjects = [_subject_by_place(path, folder) for path in paths]
    stems = [path.name.removeprefix("lh.").split(".")[0] for path in paths]
    names = split_names(stems)
    if not any(subjects):
        return names
    if _are_of_conditions(subjects, names):
        return [Name(name.subject, place) for place, name in zip(subjects, names, strict=True)]
    return [
        Name(subject, name.rest if subject in name.subject else "") if subject else name
        for subject, name in zip(subjects, names, strict=True)
    ]


def _subject_by_place(path: Path, folder: Path) -> str:
    """Return the subject that a `sub-` label or a folder gives, or empty text for a file at the top."""
    parts = path.relative_to(folder).parts
    if labelled := re.search(r"sub-([A-Za-z0-9]+)", "/".join(parts)):
        return labelled[1]
    if not parts or parts[0].startswith(("Record Node", "experiment")):
        return folder.name
    return parts[0] if len(parts) > 1 or path.is_dir() else ""


def _are_of_conditions(folders: list[str], names: list[Name]) -> bool:
    """Tell whether folders hold conditions, as `awake/S01.edf` and `deep/S01.edf` do."""
    are_words = all(folder and not re.search(r"\d", folder) for folder in folders)
    return are_words and all(names_a_subject(name.subject) for name in names)
