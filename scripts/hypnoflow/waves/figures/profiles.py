"""The principal profile: beside the reference, and in each band."""

from itertools import product
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.dsp.meshes import Mesh
from hypnoflow.plot.citing import cite, cite_p
from hypnoflow.plot.labels import spaced, wrapped
from hypnoflow.plot.panels import flow, grid, largest, level_ticks
from hypnoflow.plot.style import BLUE, DIVERGING, INK
from hypnoflow.plot.surface import SurfaceView
from hypnoflow.study.prose import counted
from hypnoflow.study.result import is_known
from hypnoflow.waves.figures.results import TITLE_SIZE, Results
from hypnoflow.waves.measures.record import MEAN_LAG_FILE, SUBJECTS_FILE
from hypnoflow.waves.plan.measures import MEASURES
from hypnoflow.waves.two_axes import AXES

_MOST_LAYOUTS = 8
_MOST_SUBJECTS = 20


def principal(results: Results) -> Figure:
    """Draw the principal delay profile and, if there is a reference map, that map and how the two agree."""
    canvases, table = results.canvases[:_MOST_LAYOUTS], results.table("profiles")
    table = table[(table["band"] == results.band) & table["is_principal"]]
    columns = [(canvas, view) for canvas in canvases for view in canvas.view_names]
    has_reference = results.has_reference
    label = results.delay_label
    width = 2.4 if len(columns) > 1 else 5
    figure, axes = grid(1 + has_reference, len(columns) + has_reference, (min(width, 13 / len(columns)), 2.1))
    profiles = {canvas.title: canvas.arrays("profiles.npz")[results.band] for canvas in canvases}
    limit = largest(profiles.values())
    for panel, (canvas, view) in zip(axes[0], columns, strict=False):
        scale = canvas.draw(panel, profiles[canvas.title], (-limit, limit), view)
        panel.set_title(view)
    figure.colorbar(scale, ax=axes[0, : len(columns)], label=label, aspect=12)
    facts = f"{table['explained_variance'].mean():.1%} of variance\n{table['n_profiles'].sum()} segments"
    if not has_reference:
        axes[0, 0].set_ylabel(facts)
        return figure
    references = [canvas.layout.reference for canvas in canvases if canvas.layout.reference is not None]
    limits = (min(map(np.min, references)), max(map(np.max, references)))
    for panel, (canvas, view) in zip(axes[1], columns, strict=False):
        scale = canvas.draw(panel, references[list(profiles).index(canvas.title)], limits, view)
    figure.colorbar(scale, ax=axes[1, : len(columns)], label="Reference map", aspect=12)
    n_points = sum(map(len, references))
    x, y = np.concatenate(references), np.concatenate(list(profiles.values()))
    axes[0, -1].scatter(x, y, 4, BLUE, alpha=min(0.7, 600 / n_points + 0.02), linewidths=0, rasterized=True)
    test = results.test("map_tests", question="reference", about=results.band)
    axes[0, -1].set_title(cite(test, MEASURES, with_estimate=True), fontsize=TITLE_SIZE)
    axes[0, -1].set(xlabel="Reference map", ylabel=label)
    of_band = results.table("profiles").query("band == @results.band")
    shares = of_band.groupby("component")["explained_variance"].mean()
    axes[1, -1].bar(shares.index.astype(str), 100 * shares, color=BLUE)
    axes[1, -1].set(xlabel="Component", ylabel="Variance (%)", title=f"{table['n_profiles'].sum()} segments")
    return figure


def mean_lag(results: Results) -> Figure:
    """Draw how long after the global peak each position peaks, on average."""
    canvases = results.canvases[:_MOST_LAYOUTS]
    lags_s = {canvas.title: canvas.arrays(MEAN_LAG_FILE)["lags_s"] for canvas in canvases}
    limit = largest([np.nanquantile(np.abs(one), 0.99) for one in lags_s.values()])
    columns = [(canvas, view) for canvas in canvases for view in canvas.view_names]
    figure, axes = flow(len(columns), 4, (2.4 if len(columns) > 1 else 5, 1.9))
    for panel, (canvas, view) in zip(axes, columns, strict=True):
        scale = canvas.draw(panel, lags_s[canvas.title], (-limit, limit), view)
        panel.set_title(" ".join(dict.fromkeys([canvas.title, view])).strip())
    figure.colorbar(scale, ax=axes, label=MEASURES.label("lag_s", "mean_lag"), aspect=12, extend="both")
    if is_known((test := results.test("tests", question="lag")).p):
        figure.supxlabel(f"{test.summary}: {cite(test, MEASURES, joint='; ')}", fontsize="medium")
    return figure


def subjects(results: Results) -> Figure:
    """Draw the first subjects' own profiles, each with its match with that of other subjects."""
    canvas, table = results.canvases[0], results.table("subject_profiles").set_index("subject")
    saved = canvas.arrays(SUBJECTS_FILE)
    own = zip(saved.get("names", ()), saved.get("profiles", ()), strict=True)
    shown = [(name, profile) for name, profile in own if np.isfinite(profile).any()][:_MOST_SUBJECTS]
    if not shown:
        raise UnavailableError("it needs several subjects, each with enough segments for a profile")
    figure, axes = flow(len(shown), 5, (2.1, 1.7))
    for panel, (name, profile) in zip(axes, shown, strict=True):
        scale = canvas.draw(panel, profile / largest([profile]), (-1, 1))
        r = table.loc[name, "group_r"]
        panel.set_title(name if np.isnan(r) else f"{name}, |r| = {r:.2f}")
    figure.colorbar(scale, ax=axes, label="Early to late", aspect=12)
    return figure


def bands(results: Results) -> Figure:
    """Draw the delay profile in each frequency band, and the mean |r| of each with the reference map."""
    canvas, means = results.canvases[0], results.table("band_means").dropna(subset="mean")
    profiles = canvas.arrays("profiles.npz")
    names = [name for name in results.table("summary")["band"] if name in profiles]
    if len(names) < 2:
        raise UnavailableError("BOLD has one band")
    figure, axes = flow(len(names) + bool(len(means)), 5, (2.3, 2.1))
    for panel, name in zip(axes, names, strict=False):
        scale = canvas.draw(panel, profiles[name] / largest([profiles[name]]), (-1, 1))
        panel.set_title(f"{canvas.title} {spaced(name)}".strip())
    figure.colorbar(scale, ax=axes[len(names) - 1], label="Early to late", aspect=12)
    if len(means):
        axes[-1].bar(range(len(means)), means["mean"], yerr=means["sem"].fillna(0), color=BLUE)
        tests = {
            test["about"]: test for test in results.tests("tests") if test["question"] == "band_against_main"
        }
        for place, band in enumerate(means["band"]):
            if band in tests:
                chance = cite_p(tests[band], MEASURES)
                axes[-1].text(place, 1.04, chance, rotation=90, ha="center", va="top", fontsize=5)
        level_ticks(axes[-1], list(means["band"].map(spaced)))
        axes[-1].tick_params(axis="x", labelrotation=60)
        size = counted(means["n"].max(), "run" if results.procedure == "paper" else "subject")
        axes[-1].set(ylabel=wrapped(MEASURES.label("run_reference_r")), title=size, ylim=(0, 1.05))
        test = results.test("map_tests", question="reference", about=results.band)
        figure.supxlabel(
            f"{test.asks}\n{cite(test, MEASURES, with_estimate=True, joint='; ')}", fontsize="medium"
        )
    return figure


def two_axes(results: Results) -> Figure:
    """Draw two planted axes beside what delay profiles and gradients recover of them."""
    with np.load(Path(results.name, "work", "waves", "two_axes.npz")) as file:
        arrays, table = dict(file), results.table("two_axes")
    if not arrays:
        raise UnavailableError("waves.two_axes is null")
    view = SurfaceView(Mesh(arrays["vertices_mm"], arrays["triangles"]), "left")
    snrs = table["snr"].unique()
    figure, axes = grid(2 * len(snrs), 3, (2.6, 1.9))
    for column, method in zip(axes.T, ("planted", "delay_profiles", "gradients"), strict=True):
        for (snr, index), panel, values in zip(product(snrs, (0, 1)), column, arrays[method], strict=True):
            centred = values - values.mean()
            scale = view.draw(panel, centred / largest([centred]), DIVERGING, (-1, 1))
            rows = table[
                (table["method"] == method) & (table["component"] == index + 1) & (table["snr"] == snr)
            ]
            lines = [f"|r| {row.r:.2f} with {row.axis}" for row in rows.itertuples()] or [AXES[index]]
            panel.set_title(
                "\n".join([f"{spaced(method).removesuffix('s')} {index + 1}, SNR {snr:g}", *lines]),
                fontsize=7,
                color=INK,
            )
    figure.colorbar(scale, ax=axes, label="Scaled to its peak", shrink=0.6)
    return figure
