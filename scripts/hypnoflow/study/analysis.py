"""What an analysis tells the workflow about itself, in its own `analysis.py`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.core.settings import Settings
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.sheet import Recording

InputKind = Literal["ephys", "volume", "surface"]


class Simulation(Settings):
    """Raw files made from a model, in place of a sheet."""

    size: Literal["tiny", "demo", "paper"] = "demo"
    """`tiny` is for tests; `paper` has the paper's subjects, trials and rates."""
    effect: Literal["paper", "none"] = "paper"
    """`paper` plants the paper's findings; `none` plants no differences."""


@dataclass(frozen=True)
class SimulationRequest:
    simulation: Simulation
    cohort: str | None
    """The preset's."""
    settings: Any
    """As the preset and the user give them."""
    folder: Path
    """Where the files will be, for settings that name one."""


@dataclass(frozen=True)
class SimulatedStudy:
    recordings: list[Recording]
    """With paths relative to the folder of simulated files. One job writes each of its subfolders."""
    settings: dict[str, Any]
    """Those that the simulated files need in place of the defaults."""
    options: dict[str, Any] = field(default_factory=dict)
    """What else the simulator's step must know."""


@dataclass(frozen=True)
class CheckRequest:
    recordings: list[Recording]
    read: ReadSettings
    settings: Any
    chosen: frozenset[str]
    where: str
    """The config file and key of the analysis's block, for messages."""


@dataclass(frozen=True)
class Finding:
    level: Literal["refusal", "unreadable", "exclusion", "notice", "fact"]
    text: str

    @classmethod
    def of_error(cls, error: InputError, path: Path) -> "Finding":
        """Blames the recording at `path`, unless the message starts with a file of its own."""
        text = str(error) if Path(str(error).partition(": ")[0]).is_absolute() else f"{path}: {error}"
        return cls("unreadable" if isinstance(error, UnreadableFileError) else "refusal", text)


@dataclass(frozen=True)
class Methods:
    text: str
    references: tuple[str, ...]


@dataclass(frozen=True)
class Analysis:
    name: str
    reads: tuple[InputKind, ...]
    """The kinds of recording that it takes, the best first."""
    settings: type[Settings]
    result_columns: Callable[[Any], Iterable[str]]
    """From the settings, the column names that a sheet's covariates must not take."""
    plan_simulation: Callable[[SimulationRequest], SimulatedStudy]
    check: Callable[[CheckRequest], Iterable[Finding]]
    """Reads headers and computes nothing."""
    describe: Callable[[Any, list[Recording], ReadSettings], Methods]
    """From the resolved settings."""


def deferred_check(analysis: str) -> Callable[[CheckRequest], Iterable[Finding]]:
    """The `check` of that folder, imported when it is called: its libraries would slow every start."""
    return lambda request: import_module(f"hypnoflow.{analysis}.plan.check").check(request)
