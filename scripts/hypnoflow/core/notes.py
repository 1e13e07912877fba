"""What a step has to tell the user beside its results, and the rule for settings that do not fit."""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from hypnoflow.core.errors import InputError, UnavailableError

NOTES_FILE = "notes.json"
WHOLE_DATASET = "n/a"
log = logging.getLogger(__name__)


@dataclass
class Notes:
    notices: list[str] = field(default_factory=list)
    unavailable: dict[str, str] = field(default_factory=dict)
    """Result name to the reason why it is n/a."""
    exclusion: str | None = None

    def notice(self, text: str) -> None:
        if text not in self.notices:
            log.info("notice: %s", text)
            self.notices.append(text)

    @contextmanager
    def attempt(self, result: str) -> Iterator[None]:
        """Run a block whose result the data may not give; if so, note why and go on."""
        try:
            yield
        except UnavailableError as reason:
            log.info("n/a: %s: %s", result, reason)
            self.unavailable[result] = str(reason)

    def save(self, folder: Path) -> None:
        (folder / NOTES_FILE).write_text(json.dumps(vars(self), indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Notes":
        return cls(**json.loads((folder / NOTES_FILE).read_text(encoding="utf-8")))


@dataclass(frozen=True)
class Adapter:
    """Lets a default yield to the data with a notice, and refuses to change what the user set."""

    block: str
    chosen: frozenset[str] = frozenset()
    """Dotted keys, within the block, that the user's config sets."""
    notes: Notes = field(default_factory=Notes)

    def insist(self, key: str, problem: str) -> None:
        """Refuse the key's value if the user set it."""
        if key in self.chosen:
            raise InputError(f"{self.block}.{key}: {problem}; change it, or remove it to let it adapt")

    def adapt(self, key: str, problem: str, remedy: str) -> None:
        self.insist(key, problem)
        self.notes.notice(f"{self.block}.{key}: {problem}; {remedy}")

    def clip(
        self, key: str, wanted: tuple[float, float], available: tuple[float, float], unit: str, limit: str
    ) -> tuple[float, float]:
        """The part of a window or band that the data hold. `limit` names what bounds it."""
        low, high = max(wanted[0], available[0]), min(wanted[1], available[1])
        problem = f"{span(wanted, unit)} reaches beyond {limit} ({span(available, unit)})"
        if low >= high:
            self.insist(key, problem)
            raise UnavailableError(f"{self.block}.{key}: {problem}")
        if low - wanted[0] < 1e-9 and wanted[1] - high < 1e-9:
            return wanted
        self.adapt(key, problem, f"using {span((low, high), unit)}")
        return low, high


def span(bounds: tuple[float, float], unit: str) -> str:
    return f"{bounds[0]:.4g} to {bounds[1]:.4g} {unit}"


def save_notes(file: Path, analysis: str, by_recording: dict[str, Notes]) -> None:
    """Notes for the results page. Those on the analysis as a whole stand under `WHOLE_DATASET`."""
    content = {"analysis": analysis, "notes": {name: vars(notes) for name, notes in by_recording.items()}}
    file.write_text(json.dumps(content, indent=1), encoding="utf-8")


def load_notes(file: Path) -> tuple[str, dict[str, Notes]]:
    content = json.loads(file.read_text(encoding="utf-8"))
    return content["analysis"], {name: Notes(**values) for name, values in content["notes"].items()}


def reason_for(result: str, work_folder: Path) -> UnavailableError:
    """Why a result is n/a, as an analysis's saved notes give it; for figures that would have shown it."""
    for kind in ("group", "recording"):
        for notes in load_notes(work_folder / f"{kind}_notes.json")[1].values():
            for name, reason in notes.unavailable.items():
                if result in name:
                    return UnavailableError(reason)
    return UnavailableError("no analysed recording gives it")
