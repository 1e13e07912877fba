"""What a step has to tell the user beside its results, and the rule for settings that do not fit."""

import json
import logging
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import ExcludedError, InputError, UnavailableError
from hypnoflow.core.losses import Loss
from hypnoflow.core.notices import (
    AdaptedSetting,
    Concern,
    Fallback,
    Notice,
    RaisedConcern,
    Replacement,
    notices_from_json,
    notices_to_json,
)
from hypnoflow.core.notices import span as span

NOTES_FILE = "notes.json"
WHOLE_DATASET = "n/a"
ADVICE_ON_REFUSAL = "; change it, or remove it to let it adapt"
Label = dict[str, str]
"""A recording's id under `recording`, and its cells of the sheet."""
log = logging.getLogger(__name__)


@dataclass
class Notes:
    """The notices of one recording or group, its n/a results, why it is excluded, and what it lost."""

    notices: list[str] = field(default_factory=list)
    """Plain text, or a `Notice` where code needs its facts."""
    unavailable: dict[str, str] = field(default_factory=dict)
    """The reason why a result is n/a, by the name of that result."""
    exclusion: str | None = None
    losses: list[Loss] = field(default_factory=list)

    def notice(self, text: str) -> None:
        if text not in self.notices:
            log.info("notice: %s", text)
            self.notices.append(text)

    def flag(self, concern: Concern, details: str) -> None:
        """Add a notice for which the results pages flag the recording."""
        self.notice(Notice(RaisedConcern(concern, details)))

    @contextmanager
    def attempt(self, result: str) -> Iterator[None]:
        """Run a block whose result the data may not give; if so, note why and go on."""
        try:
            yield
        except UnavailableError as reason:
            log.info("n/a: %s: %s", result, reason)
            self.unavailable[result] = str(reason)

    @contextmanager
    def saved_in(self, folder: Path) -> Iterator[None]:
        """Make a recording's folder, run a block that may exclude the recording, and save the notes there."""
        folder.mkdir()
        try:
            yield
        except ExcludedError as reason:
            self.exclusion = str(reason)
        self.save(folder)

    def save(self, folder: Path) -> None:
        (folder / NOTES_FILE).write_text(json.dumps(self.to_json(), indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Notes":
        return cls.from_json(json.loads((folder / NOTES_FILE).read_text(encoding="utf-8")))

    def to_json(self) -> dict[str, Any]:
        losses = [vars(loss) for loss in self.losses]
        return vars(self) | {"notices": notices_to_json(self.notices), "losses": losses}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Notes":
        notes = cls(**saved)
        notes.notices = notices_from_json(notes.notices)
        notes.losses = [Loss.from_json(loss) for loss in saved.get("losses", ())]
        return notes


@dataclass(frozen=True)
class Adapter:
    """Changes a default that a recording cannot support, with a notice, but never what the user set."""

    block: str
    chosen: frozenset[str] = frozenset()
    """Dotted keys, within the block, that the user's config sets."""
    notes: Notes = field(default_factory=Notes)

    def insist(self, key: str, problem: str) -> None:
        """Refuse the key's value if the user set it."""
        if key in self.chosen:
            raise InputError(f"{self.block}.{key}: {problem}", advice=ADVICE_ON_REFUSAL)

    def adapt(self, key: str, problem: str, remedy: Replacement | Fallback | str) -> None:
        """Tell the user that a default gives way to the data, or refuse the value if the user set it.

        A remedy in plain words is only shown. The methods text follows the other two kinds.
        """
        self.insist(key, problem)
        if isinstance(remedy, Replacement | Fallback):
            self.notes.notice(Notice(AdaptedSetting(self.block, key, problem, remedy)))
        else:
            self.notes.notice(f"{self.block}.{key}: {problem}; {remedy}")

    def resampled_hz(self, wanted_hz: float | None, recorded_hz: float) -> float:
        """Return the rate after the block's `resample`, which never raises a recording's rate."""
        if wanted_hz and wanted_hz > recorded_hz * 1.001:
            problem = f"{wanted_hz:g} Hz is above the recording's {recorded_hz:g} Hz"
            self.adapt("resample", problem, Fallback.RECORDED_RATE)
        return min(wanted_hz or recorded_hz, recorded_hz)

    def clip(
        self, key: str, wanted: tuple[float, float], available: tuple[float, float], unit: str, limit: str
    ) -> tuple[float, float]:
        """Return the part of a window or band that the data hold. `limit` names what bounds it."""
        low, high = max(wanted[0], available[0]), min(wanted[1], available[1])
        problem = f"{span(wanted, unit)} reaches beyond {limit} ({span(available, unit)})"
        if low >= high:
            self.insist(key, problem)
            raise UnavailableError(f"{self.block}.{key}: {problem}")
        if low - wanted[0] < 1e-9 and wanted[1] - high < 1e-9:
            return wanted
        self.adapt(key, problem, Replacement((low, high), unit))
        return low, high

    def within_filters(
        self,
        key: str,
        wanted_hz: tuple[float, float],
        passband_hz: tuple[float, float],
        least_share: float = 0.0,
    ) -> tuple[float, float]:
        """Return the part of a band that the recording's filters have left, or raise UnavailableError.

        It must be more than `least_share` of the band. Even a band that the user set gives way, as one
        setting serves recordings with different filters.
        """
        low, high = max(wanted_hz[0], passband_hz[0]), min(wanted_hz[1], passband_hz[1])
        problem = f"{span(wanted_hz, 'Hz')} reaches beyond what the recording's filters leave (read.passband)"
        if high - low <= least_share * (wanted_hz[1] - wanted_hz[0]):
            self.notes.notice(f"{self.block}.{key}: {problem}; what needs it is n/a")
            raise UnavailableError(f"{self.block}.{key}: {problem}")
        if (low, high) != tuple(wanted_hz):
            self.notes.notice(
                Notice(AdaptedSetting(self.block, key, problem, Replacement((low, high), "Hz")))
            )
        return low, high


def open_recordings(folders: list[Path], labels: list[Label]) -> tuple[dict[Path, Label], dict[str, Notes]]:
    """Return the labels of the recordings that are not excluded, by folder; and all notes, by recording."""
    label_of = dict(zip(folders, labels, strict=True))
    notes = {label["recording"]: Notes.load(folder) for folder, label in label_of.items()}
    return {one: label for one, label in label_of.items() if not notes[label["recording"]].exclusion}, notes


def save_notes(file: Path, analysis: str, by_recording: dict[str, Notes]) -> None:
    """Save notes for the results page. Those on the analysis as a whole stand under `WHOLE_DATASET`."""
    content = {"analysis": analysis, "notes": {name: notes.to_json() for name, notes in by_recording.items()}}
    file.write_text(json.dumps(content, indent=1), encoding="utf-8")


def load_notes(file: Path) -> tuple[str, dict[str, Notes]]:
    """Return the name of the analysis, and its notes by recording."""
    content = json.loads(file.read_text(encoding="utf-8"))
    return content["analysis"], {name: Notes.from_json(values) for name, values in content["notes"].items()}


def why_unavailable(results: Collection[str], work_folder: Path) -> UnavailableError:
    """Return the error that tells why any of these results is n/a, for a figure that would have shown it."""
    for kind in ("group", "recording"):
        for notes in load_notes(work_folder / f"{kind}_notes.json")[1].values():
            for name, reason in notes.unavailable.items():
                if name in results:
                    return UnavailableError(reason)
    return UnavailableError("no analysed recording gives it")
