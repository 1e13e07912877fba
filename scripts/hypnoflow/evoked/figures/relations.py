"""How measures relate to the stimulus, to covariates and to each other."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import pandas as pd
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_hex
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.evoked.figures.layout import columns, label_once, set_title
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.figures.traces import channel_courses, draw_butterfly
from hypnoflow.evoked.plan.intensity_series import split_series
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.io.tables import numbers
from hypnoflow.plot.citing import cite_p
from hypnoflow.plot.labels import labels_of
from hypnoflow.plot.regression import regression_figure
from hypnoflow.plot.style import QUIET, SEQUENTIAL, level_label

_SIZE_AND_DURATION = ("early_rms_uv", "itpc_drop_s")
_TESTS_OF_EQUALITY = {"slow_rms_uv": "baseline", "off_end_s": "latency of the slow peak"}
_NO_SERIES = "no session has several intensities (evoked.intensity_column)"
_NO_COVARIATE = "no contrast names a covariate"


def intensity(results: Results) -> Figure:
    """Draw the regressions of the measures on stimulus intensity, with the tests of the series."""

    def notes(measure: str) -> Iterator[str]:
        for test in results.condition_tests("intensities", measure):
            if test.test:
                yield f"{level_label(test['condition'])}, between intensities: {cite_p(test, MEASURES)}"
        for test in results.condition_tests("against * over intensities", measure):
            if test.test:
                against = test["comparison"].removesuffix(" over intensities")
                yield f"{test['condition']} {against}: {cite_p(test, MEASURES)}"

    return _draw_fits(results, _fits_named(results, "intensity"), _NO_SERIES, notes)


def off_relations(results: Results) -> Figure:
    """Draw the regressions between the OFF period and other measures, with dots filled by intensity."""
    fits, if_none = _fits_named(results, "off_period"), "no recording has an OFF period"
    _, series = split_series(results.tables["recordings"])
    if series.empty:
        return _draw_fits(results, fits, if_none)
    # regression_points.tsv has the same means, but not their intensities.
    levels = numbers(series[results.settings.intensity_column]).rename("level")
    colour_map, scale = colormaps[SEQUENTIAL], Normalize(levels.min(), levels.max())
    points = []
    for fit in fits.itertuples():
        own = series[series["condition"] == fit.group].assign(x=series[fit.predictor], y=series[fit.measure])
        means = own.groupby([levels, "subject", "condition"])[["x", "y"]].mean().dropna().reset_index()
        key = {name: getattr(fit, name) for name in ("regression", "measure", "predictor", "group")}
        fills = [to_hex(colour_map(scale(level))) for level in means["level"]]
        points.append(means.assign(**key, sem=0.0, fill=fills))
    figure = _draw_fits(results, fits, if_none, points=pd.concat(points, ignore_index=True))
    bar = figure.colorbar(ScalarMappable(scale, colour_map), ax=figure.axes, pad=0.02, aspect=14)
    bar.set_label(_intensity_label(results))
    return figure


def slow_relations(results: Results) -> Figure:
    """Draw the slow component against spontaneous slow activity, and against the end of the OFF period."""

    def notes(measure: str) -> Iterator[str]:
        for test in results.condition_tests(_TESTS_OF_EQUALITY[measure], measure):
            if test.test:
                yield f"{level_label(test['condition'])}, against equality: {cite_p(test, MEASURES)}"

    fits = _fits_named(results, "slow_component")
    figure = _draw_fits(results, fits, "no recording has a slow component", notes)
    for panel in figure.axes:
        start = max(panel.dataLim.min)
        panel.axline((start, start), slope=1, color=QUIET, linewidth=0.6, linestyle=":")
    return figure


def degree_relations(results: Results) -> Figure:
    """Draw the regressions between PCIst and connectivity degree."""
    return _draw_fits(results, _fits_named(results, "degree"), "no recording has both a degree and a PCIst")


def covariates(results: Results) -> Figure:
    """Draw the regressions of PCIst on the sheet's covariates."""
    return _against_covariates(results, ["pcist"])


def covariate_responses(results: Results) -> Figure:
    """Draw the regressions of the response's size and duration on the sheet's covariates."""
    return _against_covariates(results, _SIZE_AND_DURATION)


def covariate_measures(results: Results) -> Figure:
    """Draw the regressions of the other main measures on the sheet's covariates."""
    others = set(MEASURES.names(Role.BY_COVARIATE)) - {"pcist", "early_rms_uv"}
    return _against_covariates(results, others)


def intensity_examples(results: Results) -> Figure:
    """Draw the example subject's responses to the weakest and the strongest stimulus in each condition."""
    _, series = split_series(results.tables["recordings"])
    if series.empty:
        raise UnavailableError(_NO_SERIES)
    examples = []
    for _, rows in results.rows_of_example_subject(series).groupby("condition", sort=False):
        intensities = numbers(rows[results.settings.intensity_column])
        unit = results.settings.figures.intensity_unit
        for index in (intensities.idxmin(), intensities.idxmax()):
            examples.append(results.example(rows.loc[index], f"{intensities[index]:g} {unit}"))
    return channel_courses(examples)


def covariate_examples(results: Results) -> Figure:
    """Draw the responses at the lowest and highest value of the first covariate, in each condition."""
    fits = _covariate_fits(results)
    fitted = fits.dropna(subset="p")
    if fitted.empty:
        raise UnavailableError(fits["reason"].iloc[0] if len(fits) else _NO_COVARIATE)
    covariate = fitted["predictor"].iloc[0]
    term = MEASURES.term(covariate)
    values = numbers(results.standard[covariate]).dropna()
    by_condition = values.groupby(results.standard["condition"], sort=False)
    figure, axes = columns(2, len(by_condition), 1.8, sharex=True, sharey=True)
    for column, (_, own) in zip(axes.T, by_condition, strict=True):
        for panel, index in zip(column, (own.idxmin(), own.idxmax()), strict=True):
            draw_butterfly(panel, example := results.example(results.standard.loc[index]))
            set_title(
                panel, example.title, f"{term.words} {own[index]:g}\N{NO-BREAK SPACE}{term.unit}".rstrip()
            )
    label_once(axes, x=True)
    return figure


def _fits_named(results: Results, regression: str) -> pd.DataFrame:
    fits = results.tables["regressions"]
    return fits[fits["regression"] == regression]


def _covariate_fits(results: Results) -> pd.DataFrame:
    fits = results.tables["regressions"]
    return fits[~fits["regression"].isin(("intensity", "off_period", "degree", "slow_component"))]


def _against_covariates(results: Results, measures: Collection[str]) -> Figure:
    fits = _covariate_fits(results)
    return _draw_fits(results, fits[fits["measure"].isin(list(measures))], _NO_COVARIATE)


def _intensity_label(results: Results) -> str:
    return replace(MEASURES.term("intensity"), unit=results.settings.figures.intensity_unit).label


def _draw_fits(
    results: Results,
    fits: pd.DataFrame,
    if_none: str,
    notes: Callable[[str], Iterator[str]] | None = None,
    points: pd.DataFrame | None = None,
) -> Figure:
    labels = labels_of(MEASURES, [*fits["measure"], *fits["predictor"]])
    labels[str(results.settings.intensity_column)] = _intensity_label(results)
    points = results.tables["regression_points"] if points is None else points
    return regression_figure(fits, points, labels, results.colours, if_none, notes)
