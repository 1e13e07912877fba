"""The paper's tests and fits beyond plain contrasts, on the collected tables."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.evoked.findings import between, within
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.group.contrasts import between_levels, describe, design_of, given_response, subject_means
from hypnoflow.group.regressions import Regressions
from hypnoflow.io.text import MISSING
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import number
from hypnoflow.study.result_tables import table_of

_OVER_INTENSITY = MEASURES.names(Role.BY_INTENSITY)
_OFF_RELATIONS = (
    ("off_depth_db", "slow_peak_uv"),
    ("itpc_drop_s", "off_latency_s"),
    ("itpc_drop_s", "off_end_s"),
)
_SLOW_RELATIONS = (("slow_rms_uv", "slow_baseline_rms_uv"), ("off_end_s", "slow_latency_s"))


def condition_tests(
    standard: pd.DataFrame,
    series: pd.DataFrame,
    regions: pd.DataFrame,
    intensity: str | None,
    contrasts: Iterable[Contrast] = (),
    procedure: Procedure = "calibrated",
    confidence: float = 0.95,
    trains: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Test each condition against its baseline, between regions, and between intensities.

    The two conditions of any of the `contrasts` are also compared in each region, and over the intensities.
    """
    of_conditions = (one.levels or () for one in contrasts if one.column == "condition" and not one.covariate)
    pairs = list(dict.fromkeys(levels for levels in of_conditions if len(levels) == 2))
    tests = [
        *within.against_baseline(standard, confidence),
        *within.across("regions", regions, "region", ["degree_late"], procedure, confidence),
        *within.each_region(regions, procedure, confidence),
    ]
    if intensity and len(series):
        tests += within.across("intensities", series, intensity, _OVER_INTENSITY, procedure, confidence)
        tests += between.over_intensities(series, intensity, _OVER_INTENSITY, pairs, procedure, confidence)
    tests += between.by_region(regions, pairs, confidence)
    tests += within.against(standard, "latency of the slow peak", "off_end_s", "slow_latency_s", confidence)
    if trains is not None:
        tests += within.after_trains(trains, confidence)
    return table_of(tests, MEASURES.columns_of("condition_tests"))


def region_degrees(channels: pd.DataFrame, standard: pd.DataFrame) -> pd.DataFrame:
    """Return the late degree of each region, for each subject and condition."""
    located = channels[channels["recording"].isin(standard["recording"]) & (channels["region"] != MISSING)]
    located = located.reindex(columns=["condition", "region", "subject", "degree_late"]).dropna()
    return subject_means(located, ["condition", "region"], ["degree_late"])


def pcist_time_tests(
    standard: pd.DataFrame, pcist_time: pd.DataFrame, contrasts: dict[str, Contrast], confidence: float = 0.95
) -> pd.DataFrame:
    """Test each two-level contrast in each sliding window, uncorrected as in the paper."""
    tests, pcist = [], MEASURES.term("pcist")
    wide = pcist_time.pivot(index="recording", columns="start_s", values="pcist")
    for name, contrast in contrasts.items():
        with suppress(UnavailableError):  # contrasts.tsv gives the reason
            design = design_of(standard.join(wide, on="recording"), contrast)
            for start_s in wide.columns if len(design.levels) == 2 else []:
                window = replace(pcist, words=f"{pcist.words} in the window from {number(start_s)} s")
                test = between.compare_two(design.values(start_s), design.paired, confidence)
                test = test.at(
                    contrast=name, first=design.levels[0], second=design.levels[1], start_s=start_s
                )
                test = test.asking(between_levels(window, design.levels))
                tests.append(given_response(test, design.table, "pcist_full_p"))
    return table_of(tests, MEASURES.columns_of("pcist_time_tests"))


def fit_degree(regressions: Regressions, standard: pd.DataFrame, procedure: Procedure = "calibrated") -> None:
    """Regress PCIst on the late degree over all points, and under our procedure also within subjects."""
    points = subject_means(standard, ["condition"], ["degree_late", "pcist"])
    regressions.fit("degree", points, "pcist", "degree_late", "pooled")
    if procedure == "calibrated":
        regressions.fit("degree", points, "pcist", "degree_late", "within", "within")


def fit_intensity(regressions: Regressions, series: pd.DataFrame, intensity: str) -> None:
    """Regress each measure's mean over subjects on the stimulus intensity, weighted by its SEM."""
    for condition, rows in series.groupby("condition", sort=False):
        means = describe(rows, [intensity], _OVER_INTENSITY).sort_values(intensity)
        for measure in _OVER_INTENSITY:
            points = means[means["measure"] == measure].rename(columns={"mean": measure})
            points, of_subjects = (
                points.assign(condition=condition),
                subject_means(rows, [intensity], [measure]),
            )
            regressions.fit("intensity", points, measure, intensity, condition, "weighted", of_subjects)


def fit_off_periods(regressions: Regressions, table: pd.DataFrame, intensity: str | None) -> None:
    """Regress the measures of the OFF period on each other, with a point for each subject and intensity."""
    _fit_pairs(regressions, "off_period", table, ["condition", *filter(None, [intensity])], _OFF_RELATIONS)


def fit_slow_component(regressions: Regressions, standard: pd.DataFrame) -> None:
    """Regress the evoked slow RMS on the spontaneous one, and the OFF period's end on the slow latency."""
    _fit_pairs(regressions, "slow_component", standard, ["condition"], _SLOW_RELATIONS)


def _fit_pairs(
    regressions: Regressions, name: str, table: pd.DataFrame, by: list[str], pairs: Iterable[tuple[str, str]]
) -> None:
    for measure, predictor in pairs:
        means = subject_means(table, by, [measure, predictor])
        for condition, points in means.groupby("condition", sort=False):
            regressions.fit(name, points, measure, predictor, condition)


def note_design(
    standard: pd.DataFrame, series: pd.DataFrame, found: Notes, split_by: Sequence[str] = ()
) -> None:
    """Tell the user about intensity series, averaged sites, and recordings that differ in their rate."""
    if series.empty:
        found.unavailable["intensity series"] = "no session has several intensities (evoked.intensity_column)"
    elif standard["in_series"].all():
        found.notice("every recording is in an intensity series, so contrasts average over intensities")
    else:
        found.notice(f"the {len(series)} recordings of intensity series take no part in the contrasts")
    for column in split_by:
        if (standard.groupby(["subject", "condition"])[column].nunique() > 1).any():
            found.notice(
                f"a subject counts once in a group test, so its recordings that differ in {column} are "
                "averaged, except in a contrast of that column"
            )
    if standard["sfreq_hz"].nunique() > 1:
        found.notice(
            "recordings are analysed at different rates, on which PCIst depends; see evoked.resample"
        )
