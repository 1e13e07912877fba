"""From the sheet's rows to the runs and layouts of `waves`."""

from dataclasses import dataclass
from pathlib import Path

from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.sources import ARRAY_SUFFIXES, IMAGE_SUFFIXES, TABLE_SUFFIXES
from hypnoflow.io.text import same_name
from hypnoflow.study.sheet import Recording, safe_name
from hypnoflow.waves.plan.settings import ConditionSettings, ViewSettings, WavesSettings


@dataclass(frozen=True)
class Source:
    """A run's file, and the cells of its row."""

    path: Path
    """The run's file or, for electrophysiology, the folder of its ingest."""
    is_power: bool
    tr_s: float | None = None
    condition: str = ""
    start_s: float | None = None
    stop_s: float | None = None
    bads: tuple[str, ...] = ()
    events: Path | None = None
    confounds: Path | None = None
    variable: str | None = None
    axes: tuple[str, ...] | None = None


def is_power(row: Recording, read: ReadSettings, settings: WavesSettings) -> bool:
    """Tell whether a row is electrophysiology, which is analysed by its band power."""
    if settings.signal != "auto":
        return settings.signal == "power"
    name = row.path.name.casefold()
    return not (name.endswith(IMAGE_SUFFIXES) or (name.endswith(TABLE_SUFFIXES + ARRAY_SUFFIXES) and read.tr))


def source_of(row: Recording, read: ReadSettings, settings: WavesSettings) -> Source:
    condition = row.condition if settings.periods else ""
    cells = (row.start_s, row.stop_s, row.bads, row.events, row.files.get("confounds"))
    return Source(
        row.path, is_power(row, read, settings), read.tr, condition, *cells, read.variable, read.axes
    )


def layout_name(row: Recording, settings: WavesSettings) -> str:
    return safe_name([row.subject]) if settings.per_subject else "all"


def give_profile(conditions: list[str], settings: ConditionSettings) -> list[bool]:
    """Tell which of a layout's runs give its profile. If none has a wanted condition, all do."""
    wanted = set(map(same_name, settings.profile_conditions or ()))
    chosen = [same_name(condition) in wanted for condition in conditions]
    return chosen if any(chosen) else [True] * len(chosen)


def shown_runs(rows: list[Recording], view: ViewSettings) -> list[Recording]:
    """Return the rows that have every label by which the figures choose their run."""
    wanted = view.model_dump(exclude_none=True).items()
    return [
        row for row in rows if all(same_name(row.identity[key]) == same_name(name) for key, name in wanted)
    ]


def by_layout(rows: list[Recording], settings: WavesSettings) -> dict[str, list[Recording]]:
    """Return the rows that share each fit, by the name of their layout."""
    layouts: dict[str, list[Recording]] = {}
    for row in rows:
        layouts.setdefault(layout_name(row, settings), []).append(row)
    return layouts
