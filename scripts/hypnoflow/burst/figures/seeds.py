"""The seeds' signals: against each other, across doses, and their time scales."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.burst.figures.results import WIDTH_INCHES, Cohort, region_words
from hypnoflow.burst.plan.measures import MEASURES, seed_measures
from hypnoflow.plot.citing import cite, cite_p
from hypnoflow.plot.estimation import draw_subjects
from hypnoflow.plot.panels import grid, level_ticks, not_available, shaded_line
from hypnoflow.plot.style import INK, QUIET, colours_of
from hypnoflow.study.prose import counted

_MOST_TRACES = 30


def against_each_other(cohorts: list[Cohort]) -> Figure:
    """Compare the seeds' example traces, mean spectra and SDs, with a row for each cohort."""
    figure, axes = grid(len(cohorts), 3, (WIDTH_INCHES / 3, 1.9), width_ratios=(2, 1.3, 1))
    for (traces, spectra, spreads), cohort in zip(axes, cohorts, strict=True):
        seeds, runs = cohort.measured_seeds, cohort.selected
        example = cohort.example()
        _draw_traces(traces, cohort, example)
        of_cohort = cohort.label + "\n" if len(cohorts) > 1 else ""
        traces.set_title(of_cohort + cohort.title(example))
        for seed in seeds:
            _draw_spectrum(spectra, cohort, "selected", seed, cohort.seed_colours[seed], None)
        spectra.set_title(counted(len(runs), "run"))
        points = runs.melt("recording", [f"sd_{seed}" for seed in seeds], "level").dropna()
        points = points.assign(subject=points["recording"], level=points["level"].str.removeprefix("sd_"))
        shown = draw_subjects(spreads, points, cohort.seed_colours, joined=True)
        level_ticks(spreads, list(map(region_words, shown)))
        spreads.set_title("\n".join(_seed_tests(cohort)), fontsize=6.5)
        spreads.set_ylabel(_of_any_seed(0))
    return figure


def _seed_tests(cohort: Cohort) -> Iterator[str]:
    """Cite the first seed's test against each other measured one, which the paper makes over runs."""
    first, unit = cohort.seeds[0], "run" if cohort.procedure == "paper" else "subject"
    for other in cohort.measured_seeds[1:] if first in cohort.measured_seeds else ():
        result = cohort.test("tests", question=f"sd_{first}_less_{other}", unit=unit)
        yield f"{region_words(first)} − {region_words(other)}\n{cite(result, MEASURES)}"


def doses(cohort: Cohort) -> Figure:
    """Draw each seed's spectrum and measures at each dose, with the ANOVA and Tukey's tests."""
    values, means, pairs = cohort.table("dose_values"), cohort.table("dose_means"), cohort.tests("dose_tests")
    if cohort.measured_seeds and values.empty:  # without a seed, that is the reason to give
        raise cohort.why_not("doses")
    colours = colours_of(values["level"])
    seeds = cohort.measured_seeds
    size = (min(2.6, WIDTH_INCHES / len(seeds)), 1.75)
    figure, axes = grid(1 + len(seed_measures(seeds[0])), len(seeds), size, sharey="row")
    for (spectra, *panels), seed in zip(axes.T, seeds, strict=True):
        for level, colour in colours.items():
            _draw_spectrum(spectra, cohort, level, seed, colour, level)
        spectra.set(title=region_words(seed), ylabel="")
        for panel, measure in zip(panels, seed_measures(seed), strict=True):
            points, mean = (table[table["measure"] == measure] for table in (values, means))
            anova = cohort.test("dose_anova", measure=measure)
            if points.empty:
                not_available(panel, anova.reason)
                continue
            level_ticks(panel, levels := draw_subjects(panel, points, colours, joined=True))
            places = mean["level"].map(levels.index) - 0.2
            panel.vlines(places, mean["ci_low"], mean["ci_high"], INK, linewidth=1.2)
            panel.plot(places, mean["estimate"], "D", color=INK, markersize=2.5)
            lines = [cite(anova, MEASURES, joint=", ")]
            for pair in (pair for pair in pairs if pair.cells["measure"] == measure and pair.test):
                p = cite_p(pair, MEASURES, joint="\n")
                lines.append(f"{pair.cells['second']} − {pair.cells['first']}: {p}")
            panel.set_title("\n".join(lines), fontsize=6.5)
    axes[0, -1].legend(loc="upper right", borderpad=0, labelspacing=0.2)
    axes[0, 0].set_ylabel(MEASURES.label("log_power"))
    for index, panel in enumerate(axes[1:, 0]):
        panel.set_ylabel(_of_any_seed(index).replace(" (", "\n("))
    return figure


def _of_any_seed(index: int) -> str:
    """Return the label of one of a seed's measures, without the seed's name."""
    return MEASURES.label(seed_measures("any")[index]).replace(", any", "")


def dose_traces(cohort: Cohort) -> Figure:
    """Draw the seeds' signals in every run of one subject of the dose comparison."""
    values = cohort.table("dose_values")
    if cohort.measured_seeds and values.empty:  # without a seed, that is the reason to give
        raise cohort.why_not("doses")
    runs = cohort.runs[
        cohort.runs["subject"]
        == cohort.of_shown_subject(values, "a place in the comparison of doses")["subject"].iloc[0]
    ]
    figure, axes = grid(len(runs), 1, (WIDTH_INCHES, 1.15), sharex=True, sharey=True)
    for (panel,), recording in zip(axes, runs.index, strict=True):
        _draw_traces(panel, cohort, recording, has_legend=panel is axes[0, 0])
        panel.set_title(cohort.title(recording))
        panel.label_outer()
    return figure


def time_scales(cohorts: list[Cohort]) -> Figure:
    """Draw the first seed's trace in the selected runs and its mean spectrum, with a row for each cohort."""
    figure, axes = grid(len(cohorts), 2, (WIDTH_INCHES / 2, 2), width_ratios=(2.2, 1), sharex="col")
    for (traces, spectra), cohort in zip(axes, cohorts, strict=True):
        seed = cohort.measured_seeds[0]
        runs = cohort.selected.dropna(subset=f"sd_{seed}").head(_MOST_TRACES)
        for place, recording in enumerate(runs.index):
            arrays = cohort.arrays(recording)
            percent = arrays[f"percent_{seed}"]
            scaled = (percent - percent.min()) / np.ptp(percent)
            traces.plot(arrays["times_s"], place + scaled, color=INK, linewidth=0.6)
        traces.set(
            xlabel="Time (s)",
            ylabel=counted(len(runs), "run"),
            yticks=[],
            title=f"{cohort.label}\n" * (len(cohorts) > 1)
            + f"{region_words(seed)}, each run scaled to its range",
        )
        _draw_spectrum(spectra, cohort, "selected", seed, INK, None)
        for edge_hz in cohort.bandpass or ():
            spectra.axvline(edge_hz, color=QUIET, linewidth=0.6, linestyle="--")
    for panel in axes[:-1].flat:
        panel.set_xlabel("")
    return figure


def _draw_traces(axes: Axes, cohort: Cohort, recording: str, *, has_legend: bool = True) -> None:
    arrays = cohort.arrays(recording)
    for seed in cohort.measured_seeds:
        if f"percent_{seed}" in arrays:
            axes.plot(
                arrays["times_s"],
                arrays[f"percent_{seed}"],
                color=cohort.seed_colours[seed],
                label=region_words(seed),
            )
    axes.set(xlabel="Time (s)", ylabel="Change (%)")
    if has_legend:
        axes.legend(ncols=len(cohort.seeds), loc="upper right", borderpad=0)
    axes.margins(x=0, y=0.25)


def _draw_spectrum(axes: Axes, cohort: Cohort, level: str, seed: str, colour: str, label: str | None) -> None:
    means: pd.DataFrame = cohort.table("spectrum_means")
    rows = means[(means["level"] == level) & (means["region"] == seed)].sort_values("frequency_hz")
    # Beyond the band the filter has left nothing but leakage.
    rows = rows[rows["frequency_hz"] <= (1.05 * cohort.bandpass[1] if cohort.bandpass else np.inf)]
    shaded_line(axes, rows["frequency_hz"], rows["mean"], rows["sem"], colour, label)
    axes.set(xlabel="Frequency (Hz)", ylabel=MEASURES.label("log_power"))
