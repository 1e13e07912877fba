"""What a dataset must have for the claims of `evoked`, as far as its settings and sheet show."""

from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.rows import other_than
from hypnoflow.evoked.plan.settings import EvokedSettings
from hypnoflow.io.text import same_name
from hypnoflow.study.analysis import Need
from hypnoflow.study.sheet import Recording


def _condition(name: str) -> Need:
    def is_met(settings: EvokedSettings, rows: list[Recording]) -> bool:
        return "condition" in (settings.by or ()) or any(same_name(row.condition) == name for row in rows)

    return Need(f"recordings with the condition '{name}'", is_met)


def _has_series(settings: EvokedSettings, rows: list[Recording]) -> bool:
    column = settings.intensity_column
    return column in (settings.by or ()) or bool(series_ids(other_than(settings.trains, rows), column))


NEEDS = {
    **{name: _condition(name) for name in ("awake", "ketamine", "propofol")},
    "series": Need("a session with several intensities (evoked.intensity_column)", _has_series),
    "connectivity": Need("connectivity (evoked.ispc)", lambda settings, _: settings.ispc is not None),
    "occipital": Need(
        "a region named occipital, and another (evoked.regions)",
        lambda settings, _: len(settings.regions) > 1 and "occipital" in map(same_name, settings.regions),
    ),
}
