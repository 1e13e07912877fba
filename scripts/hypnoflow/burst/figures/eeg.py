"""Figures that compare the selected BOLD component with the EEG."""

import numpy as np
import pandas as pd
from matplotlib.colors import AsinhNorm
from matplotlib.figure import Figure

from hypnoflow.burst.figures.maps import SLICES_INCHES
from hypnoflow.burst.figures.results import WIDTH_INCHES, Cohort
from hypnoflow.burst.plan.measures import MEASURES, BurstUse
from hypnoflow.plot.labels import wrapped
from hypnoflow.plot.panels import flow, grid, largest, not_available, spread
from hypnoflow.plot.style import DIVERGING, GREEN, INK, QUIET, SEQUENTIAL, VERMILION
from hypnoflow.study.prose import counted

_MOST_VOXELS = 8000


def model(cohort: Cohort) -> Figure:
    """Draw one run's EEG spectrogram and bursts, and its EEG model over the selected component."""
    run = _example(cohort)
    arrays = cohort.arrays(run["recording"])
    figure, ((spectra,), (marks,), (traces,)) = grid(
        3, 1, (WIDTH_INCHES, 1.15), sharex=True, height_ratios=(3, 1, 3)
    )
    spectra.set_title(cohort.title(run["recording"]))
    if "eeg_hz" in arrays:
        power_db = 10 * np.log10(np.maximum(arrays["eeg_uv2_per_hz"][:, 1:].T, 1e-6))
        extent = (*arrays["span_s"], *(arrays["eeg_hz"][[0, -1]] + arrays["eeg_hz"][1] / 2))
        limits = np.nanquantile(power_db, [0.02, 1])
        image = spectra.imshow(
            power_db, SEQUENTIAL, aspect="auto", origin="lower", extent=extent, clim=limits
        )
        figure.colorbar(image, ax=spectra, label="Power (dB of µV²/Hz)", pad=0.01, aspect=12)
        spectra.set_ylabel("Frequency (Hz)")
    else:
        not_available(spectra, "the bursts come from an events table")
    edges_s = np.linspace(arrays["span_s"][0], arrays["span_s"][1], len(arrays["bursts"]) + 1)
    marks.stairs(arrays["bursts"], edges_s, fill=True, color=VERMILION)
    marks.set_yticks([0, 1], ["Suppression", "Burst"])
    traces.plot(
        arrays["times_s"], arrays["eeg_model"] / arrays["eeg_model"].std(), color=VERMILION, label="EEG model"
    )
    traces.plot(arrays["times_s"], arrays["burst_course"], color=GREEN, label="BOLD component")
    traces.set(xlabel="Time (s)", ylabel="Signal (z)")
    traces.legend(ncols=2, loc="lower left", bbox_to_anchor=(0, 0.95))
    return figure


def lags(cohort: Cohort) -> Figure:
    """Draw each run's correlation of component and EEG model over lags, and measures of their agreement."""
    runs = _runs_with_eeg(cohort)
    measures = MEASURES.names(BurstUse.AGAINST_EEG)
    n_panels = 1 + len(measures)
    figure, (curves, *panels) = flow(
        n_panels, n_panels, (WIDTH_INCHES / n_panels, 2.1), width_ratios=(4, *[1] * len(measures))
    )
    for recording in runs.index:
        arrays = cohort.arrays(recording)
        curves.plot(arrays["lags_s"], arrays["lag_r"], color=QUIET, linewidth=0.6)
    curves.plot(runs["eeg_lag_s"], runs["eeg_peak_r"], "o", color=GREEN)
    curves.axvline(0, color=INK, linewidth=0.6, linestyle="--")
    curves.set(
        xlabel=MEASURES.label("eeg_lag_s"), ylabel=MEASURES.label("eeg_r"), title=counted(len(runs), "run")
    )
    for panel, measure in zip(panels, measures, strict=True):
        panel.plot(spread(len(runs)), runs[measure], "o", color=GREEN)
        panel.set(xlim=(-0.5, 0.5), xticks=[], ylabel=wrapped(MEASURES.label(measure), 22))
    return figure


def two_regressors(cohort: Cohort) -> Figure:
    """Draw one run's Z maps from the EEG model and from the component, and how well such maps agree."""
    run, slices = _example(cohort), cohort.slices
    by_eeg, by_component, clusters = (
        cohort.image(name, run["recording"]) for name in ("eeg_z", "component_z", "component_clusters")
    )
    maps = {"EEG model": by_eeg, "Component": by_component}
    maps["Random-field clusters" if cohort.procedure == "paper" else "Its clusters"] = clusters
    heights = [SLICES_INCHES * slices.aspect] * len(maps) + [1.2]
    figure = Figure(figsize=(WIDTH_INCHES, sum(heights) + 1.3), layout="constrained")
    axes = figure.subplot_mosaic("aaa;bbb;ccc;dde", height_ratios=heights)
    # The model comes seconds early, so its Z is far lower, and would be blank on a linear scale.
    limit = largest(one.values for one in maps.values())
    scale = AsinhNorm(1, -limit, limit)
    for key, (title, volume) in zip("abc", maps.items(), strict=True):
        slices.draw_anatomy(axes[key], cohort.image("template"), title, marked=key == "c")
        image = slices.draw_map(axes[key], volume, DIVERGING, (-limit, limit))
        image.set_norm(scale)
    ticks = [tick for size in (0, 1, 2, 5, 10, 20) for tick in {-size, size} if size <= limit]
    bar = figure.colorbar(
        image, ax=[axes[key] for key in "abc"], label="Z", pad=0.01, aspect=30, fraction=0.03
    )
    bar.set_ticks(ticks, labels=[f"{tick}".replace("-", "−") for tick in ticks])
    bar.minorticks_off()
    measure = "r²" if cohort.procedure == "paper" else "r"
    axes["a"].set_title(f"{cohort.title(run['recording'])}: neighbourhood {measure} = {run['map_r']:.2f}")

    is_known = np.isfinite(by_eeg.values + by_component.values)
    voxels = (one.values[is_known][:: 1 + is_known.sum() // _MOST_VOXELS] for one in (by_component, by_eeg))
    axes["d"].plot(*voxels, ".", color=INK, markersize=1.5, alpha=0.25, mew=0, rasterized=True)
    axes["d"].set(xlabel="Z from the component", ylabel="Z from the EEG model", title="Voxels of this run")
    similarity = _runs_with_eeg(cohort)["map_r"]
    axes["e"].plot(spread(len(similarity)), similarity, "o", color=GREEN)
    axes["e"].set(xlim=(-0.5, 0.5), xticks=[], ylim=(min(0, similarity.min() - 0.05), 1))
    axes["e"].set(ylabel=f"Neighbourhood {measure}", title=counted(len(similarity), "run"))
    return figure


def _example(cohort: Cohort) -> pd.Series:
    return cohort.runs.loc[cohort.example(_runs_with_eeg(cohort), "a selected run with an EEG model")]


def _runs_with_eeg(cohort: Cohort) -> pd.DataFrame:
    """Return the selected runs that have an EEG model, or raise UnavailableError if there are none."""
    runs = cohort.selected.dropna(subset="eeg_r")
    if runs.empty:
        raise cohort.why_not("EEG model")
    return runs
