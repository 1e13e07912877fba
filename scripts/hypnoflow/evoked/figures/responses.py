"""The spontaneous signal, and the mean response in time and space."""

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.evoked.figures.layout import PAGE_INCHES, label_once, set_title, side_by_side
from hypnoflow.evoked.figures.results import NO_POSITIONS, Results
from hypnoflow.evoked.figures.traces import draw_butterfly
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid, largest, log_axes, shaded_line
from hypnoflow.plot.style import DIVERGING, INK, level_label
from hypnoflow.plot.topography import draw_topographies
from hypnoflow.study.prose import number

_MOST_PARTS = 12


def spontaneous(results: Results) -> Figure:
    """Draw a stretch of spontaneous EEG and its mean spectrum, for each example recording."""
    examples = results.examples("spectrum_uv2", "spectrum")
    figure, ((traces, spectra),) = grid(1, 2, (3.5, 2.5))
    gap_uv = 2.2 * largest(one.arrays["spontaneous_uv"] for one in examples)
    for index, example in enumerate(examples):
        arrays, trace_uv = example.arrays, example.arrays["spontaneous_uv"]
        times_s = np.arange(len(trace_uv)) / example.row["sfreq_hz"]
        traces.plot(times_s, trace_uv - index * gap_uv, color=example.colour, linewidth=0.7)
        label = (
            f"{level_label(example.row['condition'])}: exponent {number(example.row['spectral_exponent'])}"
        )
        spectrum = (arrays["spectrum_hz"], arrays["spectrum_uv2"], arrays["spectrum_sem_uv2"])
        shaded_line(spectra, *spectrum, example.colour, label)
    bar_uv = 10 ** np.floor(np.log10(gap_uv / 2))
    traces.vlines(1.03 * times_s[-1], 0, bar_uv, color=INK)
    traces.text(1.05 * times_s[-1], bar_uv / 2, f"{bar_uv:g} µV", va="center", fontsize=6.5)
    traces.set_yticks(
        -gap_uv * np.arange(len(examples)), [level_label(one.row["condition"]) for one in examples]
    )
    traces.tick_params(axis="y", length=0)
    traces.spines["left"].set_visible(False)
    traces.set(xlabel="Time (s)", title=f"{examples[0].row['subject']}, first trial")
    log_axes(spectra)
    spectra.set(xlabel="Frequency (Hz)", ylabel="Power (µV²)", title="Mean over trials ± SEM")
    spectra.legend(loc="lower left")
    return figure


def butterflies(results: Results) -> Figure:
    """Draw the mean response of every channel, with a panel for each example recording."""
    examples = results.examples()
    figure, axes = side_by_side(len(examples), 1.9, sharey=True)
    for panel, example in zip(axes, examples, strict=True):
        draw_butterfly(panel, example)
    label_once(axes)
    return figure


def parts(results: Results) -> Figure:
    """Draw the mean responses of the example subject's first sites, or whatever else splits its files."""
    if not results.split_by:
        raise UnavailableError("no events table has a column that splits the trials (evoked.by)")
    rows = results.rows_of_example_subject(results.of_all)
    examples = [results.example(row) for _, row in rows.head(_MOST_PARTS).iterrows()]
    figure, axes = side_by_side(len(examples), 1.9)
    for panel, example in zip(axes, examples, strict=True):
        draw_butterfly(panel, example)
        set_title(panel, example.title, f"{example.row['n_trials']:g} trials, {len(example.names)} channels")
    label_once(axes)
    return figure


def topographies(results: Results) -> Figure:
    """Draw maps of the mean response at the configured times, with a row for each example recording."""
    examples = [one for one in results.examples() if np.isfinite(one.positions_mm).any()]
    if not examples:
        raise UnavailableError(NO_POSITIONS)
    moments_s = [
        moment_s
        for moment_s in results.settings.figures.topography_times
        if all(one.arrays["times_s"][0] <= moment_s <= one.arrays["times_s"][-1] for one in examples)
    ]
    if not moments_s:
        raise UnavailableError("evoked.figures.topography_times lie outside the epoch")
    maps_uv = [
        one.arrays["evoked_uv"].T[np.abs(np.subtract.outer(moments_s, one.arrays["times_s"])).argmin(axis=1)]
        for one in examples
    ]
    limit_uv = largest(maps_uv)
    size_inches = (min(PAGE_INCHES, 1.1 + len(moments_s)), 0.2 + 1.35 * len(examples))
    figure, (panel,) = flow(1, panel_inches=size_inches)
    scale = draw_topographies(
        panel,
        [
            [(one.positions_mm, values_uv) for values_uv in own]
            for one, own in zip(examples, maps_uv, strict=True)
        ],
        DIVERGING,
        (-limit_uv, limit_uv),
        [f"{moment_s:g} s" for moment_s in moments_s],
        [wrapped(one.title, 22) for one in examples],
    )
    figure.colorbar(scale, ax=panel, label="Response (µV)", shrink=min(0.8, 1.5 / len(examples)))
    return figure


def halves(results: Results) -> Figure:
    """Draw the mean response of the earlier and of the later half of each example's trials."""
    examples = results.examples("halves_uv", "similarity of halves")
    figure, axes = side_by_side(len(examples), 2.1, sharey=True)
    for panel, example in zip(axes, examples, strict=True):
        times_s = example.arrays["halves_times_s"]
        (first_uv, second_uv) = example.arrays["halves_uv"][:, example.bold]
        panel.plot(times_s, first_uv, color=example.colour, label="first half")
        panel.plot(times_s, second_uv, color=INK, linewidth=0.7, label="second half")
        name = example.names[example.bold]
        set_title(panel, f"{example.title}, {name}", f"r = {example.row['split_half_r']:.2f} over channels")
        panel.set(xlabel="Time (s)", ylabel="Response (µV)")
    label_once(axes)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure
