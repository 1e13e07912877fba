"""The `clean:` block, and the table in which a user overrules ICA."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ValidationInfo, model_validator

from hypnoflow.core.errors import InputError, Problems, listing
from hypnoflow.core.settings import (
    Duration,
    File,
    Millimetres,
    Positive,
    Probability,
    Settings,
    Several,
    beside,
)
from hypnoflow.io.artefact_settings import ArtefactSettings
from hypnoflow.io.sources import coordinate_system_files, electrode_tables
from hypnoflow.io.text import Row, parse_number, read_rows
from hypnoflow.study.sheet import IDENTITY, Recording

_MONTAGE_SUFFIXES = (".tsv", ".csv", ".loc", ".locs", ".eloc", ".sfp", ".elc", ".elp", ".bvef", ".csd")
_ANSWERS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def _name_or_file(value: Any, info: ValidationInfo) -> Any:
    if not (isinstance(value, str) and value.casefold().endswith(_MONTAGE_SUFFIXES)):
        return value
    return beside(info.context, value) if info.context else Path(value)


class AutomaticIcaSettings(Settings):
    n_components: Several = 30
    """The most components to fit. A recording with fewer good channels gets fewer."""
    highpass_hz: Positive = 1.0
    """The high-pass of the copy that is fitted. The recording itself is not filtered."""
    fit_seconds: Positive = 600.0
    """The most signal to fit. From a longer recording, evenly spaced stretches are taken."""
    eye_r: Probability | None = 0.5
    """A component is removed if it correlates at least this strongly with the eye channels, at 1–10 Hz."""
    heart_r: Probability | None = 0.5
    """A component is removed if it correlates at least this strongly with an ECG channel, at 8–16 Hz."""


class IcaSettings(AutomaticIcaSettings):
    """Independent component analysis (ICA), which removes the components of the eyes and the heart."""

    decisions: File | None = None
    """A table that overrules these choices. It has `subject` (and if needed `session`, `run` and
    `condition`) or `recording`, then `component` and `remove`, and best also `fit`."""


class RecordingCleanSettings(Settings):
    """The cleaning of one recording. It lacks the table of decisions, of which a job gets its own lines."""

    montage: Annotated[str | Path | None, BeforeValidator(_name_or_file)] = None
    """The electrodes' positions: one of MNE's montages, such as `standard_1020`; a file, such as
    `electrodes.tsv`; or `bids`, for the `electrodes.tsv` that applies to each recording."""
    montage_space: str | None = None
    """With `montage: bids`, the space to use where the electrodes are given in several, such as `ACPC`."""
    montage_unit: Literal["m", "cm", "mm"] | None = None
    """The unit of a file of positions. A table's is by default that of its `coordsystem.json`, or else mm."""
    head_radius_mm: Millimetres | None = None
    """Scale the positions of a cap to a head of this radius. By default they keep their size."""
    noisy_z: Positive | None = 5.0
    """Before channels are mixed, one is marked bad if its spread is this many robust SDs above the others',
    and twice their median. Flat channels are always marked."""
    dropout: Duration | None = 1.0
    """Where a channel stands still for this long, mixing would hide it, so the span is marked bad."""
    artefacts: ArtefactSettings | None = None
    ica: AutomaticIcaSettings | None = None
    interpolate: bool = False
    """Replace bad scalp channels by spherical splines through the good ones."""
    most_interpolated: Probability = 0.25
    """With a larger share of bad channels, none is interpolated."""
    reference: Literal["average", "bipolar", "laplacian"] | None = None
    """A new reference, which replaces the analyses' own. `average` is the mean of the good channels. On the
    scalp, `bipolar` is the double banana and `laplacian` the current source density, in µV/cm². Other
    contacts are paired along their shafts."""
    pairs: tuple[tuple[str, str], ...] | None = None
    """The pairs of a bipolar reference, such as `[[F3, C3], [C3, P3]]`, in place of the usual ones."""

    @model_validator(mode="after")
    def _pairs_are_bipolar(self) -> Self:
        if self.pairs is not None and self.reference != "bipolar":
            raise ValueError("'pairs' needs 'reference: bipolar'")
        return self

    @model_validator(mode="after")
    def _space_is_of_bids(self) -> Self:
        if self.montage_space is not None and self.montage != "bids":
            raise ValueError("'montage_space' needs 'montage: bids'")
        return self

    @property
    def mixes(self) -> bool:
        """Whether any step mixes channels."""
        return bool(self.ica or self.interpolate or self.reference)

    @property
    def is_on(self) -> bool:
        return self.mixes or any(
            one is not None for one in (self.montage, self.head_radius_mm, self.artefacts)
        )


class CleanSettings(RecordingCleanSettings):
    """Cleaning of electrophysiology, before any analysis. Every step is off by default."""

    ica: IcaSettings | None = None

    @property
    def files(self) -> dict[str, Path]:
        """The files that the settings name, by key."""
        named = {"montage": self.montage, "ica.decisions": self.ica and self.ica.decisions}
        return {key: value for key, value in named.items() if isinstance(value, Path)}

    def position_files(self, recording: Path) -> list[Path]:
        """Return the files that place a recording's electrodes, with the sidecars that they may have."""
        tables = electrode_tables(recording, self.montage_space) if self.montage == "bids" else []
        tables += [self.montage] if isinstance(self.montage, Path) else []
        return [*tables, *(file for table in tables for file in coordinate_system_files(table, recording))]


@dataclass(frozen=True)
class Decision:
    """A user's word on one component of one recording."""

    component: int
    remove: bool
    fit: str | None = None
    """The name of the fit that the user looked at. Another fit may number its components otherwise."""


def read_decisions(file: Path, recordings: list[Recording]) -> dict[str, list[Decision]]:
    """Read the table of `clean.ica.decisions`, and return each recording's decisions by its id."""
    decisions: dict[str, dict[int, Decision]] = {}
    problems = Problems()
    for row in read_rows(file, required=("component", "remove"))[1]:
        with problems.noted():
            own, decision = decisions.setdefault(_recording_of(row, recordings).id, {}), _decision(row)
            if own.setdefault(decision.component, decision) != decision:
                raise InputError(f"an earlier line decides component {decision.component}", place=row.place)
    problems.refuse()
    return {name: [own[component] for component in sorted(own)] for name, own in decisions.items()}


def _recording_of(row: Row, recordings: list[Recording]) -> Recording:
    columns = [column for column in ("recording", *IDENTITY) if column in row.cells]
    named = {column: unicodedata.normalize("NFC", row.cells[column]) for column in columns}
    if not named:
        raise InputError("needs a 'subject' or a 'recording'", place=row.place)
    found = [one for one in recordings if named.items() <= ({"recording": one.id} | one.identity).items()]
    if len(found) == 1:
        return found[0]
    wanted = listing(f"{column} {value}" for column, value in named.items())
    if not found:
        raise InputError(f"no recording has {wanted}", place=row.place)
    raise InputError(
        f"{len(found)} recordings have {wanted}, and each has its own components; "
        f"add the column 'recording', with one of: {listing((one.id for one in found), 4)}",
        place=row.place,
    )


def _decision(row: Row) -> Decision:
    component, answer = parse_number(row.required("component")), row.required("remove")
    if component is None or component < 0 or not component.is_integer():
        raise InputError(
            f"component '{row.cells['component']}' is not a whole number from 0", place=row.place
        )
    if answer.casefold() not in _ANSWERS:
        raise InputError(f"remove is '{answer}'; write true or false", place=row.place)
    return Decision(int(component), _ANSWERS[answer.casefold()], row.cells.get("fit"))
