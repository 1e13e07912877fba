"""Find the files that make up a recording."""

import glob
import hashlib
import re
from collections.abc import Callable
from pathlib import Path

from hypnoflow.io.neurotycho_folders import electrode_map
from hypnoflow.io.text import read_text

OPEN_EPHYS_SUFFIXES = (".oebin", ".continuous", ".openephys")
IMAGE_SUFFIXES = (".nii", ".nii.gz", ".gii", ".mgz", ".mgh")
TABLE_SUFFIXES = (".tsv", ".csv", ".txt")
ARRAY_SUFFIXES = (".mat", ".npy", ".npz")
_SIDES = (("hemi-L", "hemi-R"), (".L.", ".R."), ("_L.", "_R."), ("lh.", "rh."), ("L.", "R."))
_BIDS_DEPTH = 4
_EDF_MARKS = {b"0       ": "edf", b"\xffBIOSEMI": "bdf"}
_SIDECAR_SUFFIXES = (
    ".fdt",
    ".eeg",
    ".vmrk",
    ".dat",
    ".head",
    ".evt",
    ".seg",
    ".trg",
    ".21E",
    ".LOG",
    ".PNT",
    ".ceo",
    ".cdt.dpo",
    ".cdt.ceo",
    ".dap",
    ".rs3",
    ".cef",
    ".cdt.dpa",
    ".cdt.cef",
)


def source_files(path: Path) -> list[Path]:
    """Return a recording's files: the file or the folder's contents, and those that a reader opens too."""
    if path.suffix in (*OPEN_EPHYS_SUFFIXES, ".tsq", ".sev", ".ncs"):
        path = path.parent
    if path.is_dir():
        beyond = electrode_map(path) if is_neurotycho(path) else None
        return sorted({file for file in path.rglob("*") if file.is_file()} | ({beyond} if beyond else set()))
    beside = [path.with_suffix(suffix) for suffix in _SIDECAR_SUFFIXES]
    if path.suffix.casefold() == ".par":
        beside += [path.with_suffix(".REC"), path.with_suffix(".rec")]
    if path.suffix == ".hdr":
        beside.append(path.with_suffix(".img"))
    beside += json_sidecars(path) + (
        both_hemispheres(path) if path.name.endswith((".gii", ".mgz", ".mgh", ".nii", ".nii.gz")) else []
    )
    if path.suffix == ".fif":
        beside += path.parent.glob(f"{glob.escape(path.stem)}-[0-9]*.fif")
    if path.suffix.casefold() == ".vhdr":
        beside += [file for _, file in brainvision_files(path).values()]
    if path.suffix == ".hea":
        beside += [
            path.parent / name for name in re.findall(r"(?m)^\S+\.\w+", path.read_text(errors="replace"))
        ]
    beside += bids_sidecars(path, "channels.tsv")
    return sorted(file for file in {path, *beside} if file.is_file())


def brainvision_files(header: Path) -> dict[str, tuple[str, Path]]:
    """Find the data file and the marker file of a BrainVision header.

    For the keys `DataFile` and `MarkerFile`, return the name that the header gives and the file to read. A
    file named like the header is preferred, because a renamed copy's header still names the original's files.
    """
    named = re.findall(r"(?m)^(DataFile|MarkerFile)=(.*\S)", read_text(header, may_garble=True))
    files = {}
    for key, written in named:
        alike, stated = header.with_suffix(Path(written).suffix), header.parent / written
        files[key] = (written, stated if stated.is_file() and not alike.is_file() else alike)
    return files


def json_sidecars(path: Path) -> list[Path]:
    """Return the JSON sidecars that apply to a file, with those that take precedence last.

    First come the ones inherited by the rules of BIDS, and then the one with the file's own name.
    """
    stem = path.name.removesuffix(".gz").rpartition(".")[0]
    own = path.with_name(f"{stem}.json")
    inherited = bids_sidecars(path, f"{stem.split('.')[0].split('_')[-1]}.json")
    return [file for file in inherited if file != own] + [own] * own.is_file()


def bids_root(path: Path) -> Path | None:
    """Return the top folder of the BIDS dataset in which a file lies, if any."""
    folders = path.parents[:_BIDS_DEPTH]
    return next((folder for folder in folders if (folder / "dataset_description.json").is_file()), None)


def bids_sidecars(path: Path, ending: str) -> list[Path]:
    """Return the files with an ending such as `events.tsv` that apply to a file by BIDS's inheritance.

    The most specific one, which takes precedence, comes last.
    """
    entities, folders = _entities(path), _inherited_folders(path) if bids_root(path) else []
    return [
        file
        for folder in folders
        for file in sorted(folder.glob(f"*{glob.escape(ending)}"), key=lambda one: (one.name.count("_"), one))
        if file.name.split("_")[-1] == ending and set(file.name.split("_")[:-1]) <= entities
    ]


def electrode_tables(path: Path, space: str | None = None) -> list[Path]:
    """Return the most specific `electrodes.tsv` of a BIDS recording: in one space, or one for each."""
    ranks = {
        file: (len(own), depth)
        for depth, folder in enumerate(_inherited_folders(path))
        for file in sorted(folder.glob("*electrodes.tsv"))
        if (own := {one for one in _entities(file) if not one.startswith("space-")}) <= _entities(path)
        and (space is None or (coordinate_space(file) or "").casefold() == space.casefold())
    }
    return [file for file, rank in ranks.items() if rank == max(ranks.values())]


def coordinate_space(file: Path) -> str | None:
    """Return the space that a BIDS file's name gives, if any."""
    return next((one.removeprefix("space-") for one in _entities(file) if one.startswith("space-")), None)


def coordinate_system_files(electrodes: Path, recording: Path) -> list[Path]:
    """Return the sidecars that may name the unit and axes of a recording's table, the most specific last."""
    is_inherited = electrodes.parent in _inherited_folders(recording)
    entities = _entities(electrodes) | (_entities(recording) if is_inherited else set())
    found = [
        file
        for folder in _inherited_folders(recording if is_inherited else electrodes)
        for file in sorted(folder.glob("*coordsystem.json"), key=lambda one: (one.name.count("_"), one))
        if file.name.split("_")[-1] == "coordsystem.json" and _entities(file) <= entities
    ]
    return list(dict.fromkeys([*found, coordinate_system_file(electrodes)]))


def _inherited_folders(path: Path) -> list[Path]:
    """Return the folders from the top of a file's BIDS dataset down to its own, or else just its own."""
    return list(reversed(path.parents[: path.parents.index(bids_root(path) or path.parent) + 1]))


def _entities(file: Path) -> set[str]:
    return set(file.name.split(".")[0].split("_")[:-1])


def coordinate_system_file(electrodes: Path) -> Path:
    """Return the sidecar that would lie beside an `electrodes.tsv`, and be named like it."""
    return electrodes.with_name(f"{electrodes.stem.removesuffix('electrodes')}coordsystem.json")


def both_hemispheres(path: Path) -> list[Path]:
    """Return the file of a left hemisphere, followed by the right one's if that lies beside it."""
    for left, right in _SIDES:
        if left in path.name and (other := path.with_name(right.join(path.name.rsplit(left, 1)))).exists():
            return [path, other]
    return [path]


def edf_kind(path: Path) -> str | None:
    """Return `edf` or `bdf` for such a file, by its first bytes or else by its ending, which may be .rec."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        header = file.read(256)
    # A text file can start alike, but does not go on to state the length of its own header.
    n_bytes, n_signals = header[184:192].strip(b" \0"), header[252:256].strip(b" \0")
    fits = n_bytes.isdigit() and n_signals.isdigit() and int(n_bytes) == 256 * (int(n_signals) + 1)
    if fits and header[:8] in _EDF_MARKS:
        return _EDF_MARKS[header[:8]]
    return {".edf": "edf", ".bdf": "bdf"}.get(path.suffix.casefold())


def is_neurotycho(path: Path) -> bool:
    return path.is_dir() and any(path.glob("ECoG_ch*.mat"))


def is_tdt(path: Path) -> bool:
    return path.suffix == ".tsq" or (path.is_dir() and any(path.glob("*.tsq"))) or is_sev(path)


def is_sev(path: Path) -> bool:
    """Tell whether the path is one of TDT's SEV files, or a folder with some."""
    return path.suffix == ".sev" or (path.is_dir() and any(path.glob("*.sev")))


def is_neuralynx(path: Path) -> bool:
    return path.suffix.casefold() == ".ncs" or (path.is_dir() and any(path.glob("*.[Nn][Cc][Ss]")))


def needs_conversion(path: Path) -> bool:
    """Tell whether the path is a scanner's own format: a folder of DICOM files, one such file, or PAR/REC."""
    return path.is_dir() or path.suffix.casefold() in (".dcm", ".ima", ".par")


def fingerprint(path: Path, revision: Callable[[Path], int] = lambda _: 0) -> str:
    """Return a digest of the names, sizes and modification times of a recording's files.

    It changes when any of the files does, even if that file is replaced by an older one. `revision` tells
    apart the contents that a file has had under one size and date.
    """
    facts = [
        (file.name, (status := file.stat()).st_size, status.st_mtime_ns, revision(file))
        for file in source_files(path)
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:16]
