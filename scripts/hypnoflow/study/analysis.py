"""What an analysis tells the workflow about itself, in its own `plan/analysis.py`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any, Literal

from hypnoflow.core.errors import InputError, UnreadableFileError
from hypnoflow.core.notes import Notes
from hypnoflow.core.settings import Settings
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.glossary import Glossary, Use
from hypnoflow.study.passages import Description
from hypnoflow.study.presentation import Presentation
from hypnoflow.study.procedure import PaperRule, Procedure
from hypnoflow.study.setting_terms import SettingWords
from hypnoflow.study.shared_terms import SHARED
from hypnoflow.study.sheet import Recording
from hypnoflow.study.sizes import Size

InputKind = Literal["ephys", "volume", "surface"]
FurtherFiles = Callable[[Recording, Any], Mapping[str, Path]]


def no_further_files(row: Recording, settings: Any) -> dict[str, Path]:
    return {}


class Simulation(Settings):
    """Raw files made from a model, in place of a sheet."""

    size: Literal["tiny", "demo", "paper"] = "demo"
    """`tiny` is for tests; `paper` has the paper's subjects, trials and rates."""
    effect: Literal["paper", "none"] = "paper"
    """`paper` plants the paper's findings; `none` plants no differences."""


@dataclass(frozen=True)
class SimulationRequest:
    """What a dataset asks of an analysis's simulator."""

    simulation: Simulation
    cohort: str | None
    """The cohort that the preset names."""
    settings: Any
    """The analysis's settings, as the preset and the user give them."""
    folder: Path
    """Where the files will be, for settings that name one."""


@dataclass(frozen=True)
class SimulatedStudy:
    """The sheet and settings of a simulated dataset, which are known before any file is written."""

    recordings: list[Recording]
    """Their paths are relative to the folder of simulated files. One job writes each subfolder."""
    settings: dict[str, Any]
    """The settings that the simulated files need in place of the defaults."""
    options: dict[str, Any] = field(default_factory=dict)
    """What else the simulator's step must know."""


@dataclass(frozen=True)
class CheckRequest:
    """What an analysis needs in order to check a dataset."""

    recordings: list[Recording]
    read: ReadSettings
    settings: Any
    chosen: frozenset[str]
    where: str
    """The config file and key of the analysis's block, for messages."""
    announce: Callable[[Recording], object] = id
    """Called before each recording is opened, so that a reader's crash can be laid at the right file."""
    preview_cleaning: Callable[[Any, Recording, Notes], Any] | None = None
    """Turns an opened signal into one with the channels that the dataset's cleaning will give."""
    procedure: Procedure = "calibrated"


@dataclass(frozen=True)
class SplitRequest:
    """What an analysis needs in order to split the sheet's rows into the recordings that it analyses."""

    rows: list[Recording]
    settings: Any
    chosen: frozenset[str]
    where: str
    """The config file and key of the analysis's block, for messages."""
    notices: list[str] = field(default_factory=list)
    """Gains what the user should know."""


@dataclass(frozen=True)
class Finding:
    """One line of a check."""

    level: Literal["refusal", "unreadable", "crash", "futile", "exclusion", "notice", "fact"]
    """A `refusal` stops a run before it starts. It and the next three fail `hypnoflow check`."""
    text: str
    place: str = field(default="", compare=False)
    """The file, or the config's key, that a refusal blames."""
    size: Size | None = field(default=None, compare=False)
    """The size of the recording in the file `place`, if this fact describes one."""

    def lies_in(self, block: str) -> bool:
        """Tell whether it blames a block of the config, given as in `CheckRequest.where`, or a key in it."""
        return f"{self.place}.".startswith(f"{block}.")

    @classmethod
    def refusing(cls, error: InputError) -> "Finding":
        return cls("refusal", str(error), error.faults[0].place)

    @classmethod
    def of_error(cls, error: InputError, path: Path) -> "Finding":
        """Return an error as a finding. It blames `path`, unless the error has a file of its own."""
        place, text = error.faults[0].place, str(error)
        if not Path(place).is_absolute():
            place, text = str(path), f"{path}: {error}"
        return cls("unreadable" if isinstance(error, UnreadableFileError) else "refusal", text, place)


@dataclass(frozen=True)
class PaperProcedure:
    """How an analysis runs under `procedure: paper`, beside what its steps do with their `procedure`."""

    settings: Mapping[str, Any] = field(default_factory=dict)
    """The values that replace our defaults. Those of a preset's `paper` and of the user come on top."""
    rules: tuple[PaperRule, ...] = ()
    """Each way in which it differs from the calibrated procedure, for the results page."""
    describe: Callable[[Any, list[Recording], ReadSettings], Description] | None = None
    """Returns its methods text. Without it, both procedures have the same."""


@dataclass(frozen=True)
class Need:
    """Something without which a claim cannot be tested, and whose lack shows before a run."""

    words: str
    """What is lacking and where to give it, such as `an atlas (burst.atlas)`."""
    is_met: Callable[[Any, list[Recording]], bool]
    """Is given the analysis's settings and recordings."""
    only_under: Procedure | None = None
    is_switch: bool = False
    """Where it is not met, the user has turned the subject of its claims off, and they are left out."""


@dataclass(frozen=True)
class Analysis:
    """Everything that the workflow knows of one analysis."""

    name: str
    reads: tuple[InputKind, ...]
    """The kinds of recording that it takes, the best first."""
    settings: type[Settings]
    result_columns: Callable[[Any], Iterable[str]]
    """Returns, for the settings, the column names that a sheet's covariates must not take.

    Columns that are added after a release stay out of it, and give way to a covariate of their name.
    """
    plan_simulation: Callable[[SimulationRequest], SimulatedStudy]
    check: Callable[[CheckRequest], Iterable[Finding]]
    """Yields the findings on a dataset. It reads headers and computes nothing."""
    describe: Callable[[Any, list[Recording], ReadSettings], Description]
    """Returns the methods text for the resolved settings."""
    split: Callable[[SplitRequest], list[Recording]] | None = None
    """Returns the analysis's own rows, if a row of the sheet can stand for several of its recordings.

    It runs whenever the study is loaded, so it may read tables but no signal.
    """
    glossary: Glossary = SHARED
    """Its table of measures, from `plan/measures.py`."""
    paper: PaperProcedure = PaperProcedure()
    needs: Mapping[str, Need] = field(default_factory=dict)
    """What claims may name in their own `needs`."""
    presentation: Presentation | None = None
    setting_words: SettingWords | None = None
    """Without them, the methods make the words of a setting from its key."""
    further_files: FurtherFiles = no_further_files
    """Returns by name, for a row and the settings, files that neither a cell nor a top-level key names."""
    levels_within: Callable[[Any], Mapping[str, tuple[str, ...]]] = lambda _: {}
    """Returns by column, for the settings, the conditions within recordings that contrasts may name."""

    compared: Callable[[Any], Iterable[str]] | None = None
    """Returns, for the settings, the measures that contrasts and models test, if those depend on them."""

    def measures(self, settings: Any) -> list[str]:
        """Return the measures that contrasts and models test."""
        fixed = [*self.glossary.names(Use.COMPARED), *self.glossary.names(Use.FURTHER)]
        return list(self.compared(settings)) if self.compared else fixed

    def methods(
        self, procedure: Procedure, settings: Any, rows: list[Recording], read: ReadSettings
    ) -> Description:
        """Return the methods text of a procedure."""
        describe = self.paper.describe if procedure == "paper" else None
        return (describe or self.describe)(settings, rows, read)


def deferred_check(analysis: str) -> Callable[[CheckRequest], Iterable[Finding]]:
    """Return an analysis's `check`, which is imported only when called, as it would slow every start."""
    return lambda request: import_module(f"hypnoflow.{analysis}.plan.check").check(request)


def analysis_named(name: str) -> Analysis:
    """Return an analysis by its name. A step that calls this must watch that `plan.analysis` itself."""
    analysis: Analysis = import_module(f"hypnoflow.{name}.plan.analysis").ANALYSIS
    return analysis
