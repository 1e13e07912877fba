"""Means over subjects: the responses, the drug's effects, and how well the models predict them."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.text import MISSING
from hypnoflow.plot.citing import cite, cite_p
from hypnoflow.plot.estimation import estimation_figure
from hypnoflow.plot.labels import spaced
from hypnoflow.plot.panels import flow, grid, largest, level_ticks, name_ticks, shaded_line
from hypnoflow.plot.style import FAINT, INK, QUIET
from hypnoflow.ssvep.figures.results import HARMONIC_COLOURS, PAGE_INCHES, Results
from hypnoflow.ssvep.findings.effects import BETWEEN, DRUG_EFFECTS
from hypnoflow.ssvep.plan.measures import MEASURES, SsvepUse, compared_measures
from hypnoflow.study.prose import between, number
from hypnoflow.study.result import TestResult, is_known
from hypnoflow.study.result_words import interval_in_words, name_of_test, size_in_words

_PREDICTIONS = {
    "predicted_effect": "SNR model",
    "fixed_noise_effect": "With the\ncontrol's noise",
    "fixed_signal_effect": "With the\ncontrol's signal",
}
_SIDES = {"ipsi": "ipsilateral", "contra": "contralateral"}


def baseline(results: Results) -> Figure:
    """Draw tagged power and coherence without the drug, relative to spontaneous activity if there is any."""
    means, panels = results.table("means").dropna(subset="mean"), []
    for of, evoked, raw in (("power", "evoked_db", "power_db"), ("coherence", "evoked", "coherence")):
        measure = evoked if (means["measure"] == evoked).any() else raw
        if len(rows := means[(means["of"] == of) & (means["measure"] == measure)]):
            panels.append((rows, MEASURES.label(measure)))
    if not panels:
        raise UnavailableError("every recording is excluded")
    figure, axes = flow(len(panels), 2, (PAGE_INCHES / 2, 2.5))
    for panel, (rows, label) in zip(axes, panels, strict=True):
        _draw_by_location(panel, rows)
        panel.set(ylabel=label, title=f"n = {rows['n'].max()}")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * len(axes))
    return figure


def power_effect(results: Results) -> Figure:
    """Draw the drug's effect on tagged power, by channel."""
    figure, (axes,) = flow(1, panel_inches=(3.5, 2.7))
    _draw_by_location(axes, rows := _effect_means(results, "effect_db"))
    axes.set(ylabel=MEASURES.label("effect_db"), title=f"n = {rows['n'].max()}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def coherence_effect(results: Results) -> Figure:
    """Draw the drug's observed effect on coherence beside each of the SNR model's predictions."""
    titles = {"effect": "Observed"} | _PREDICTIONS
    means = {measure: _effect_means(results, measure) for measure in titles}
    has_sides = set(means["effect"]["side"]) >= set(_SIDES)
    figure, axes = grid(
        1 + has_sides, len(titles), (PAGE_INCHES / len(titles), 2.5 - 0.4 * has_sides), sharey="row"
    )
    for (whole, *enlarged), (measure, title) in zip(axes.T, titles.items(), strict=True):
        _draw_by_location(whole, means[measure])
        whole.set_title(title)
        for panel in enlarged:
            _draw_by_location(panel, means[measure].query("side == 'ipsi'"))
            whole.set(xticks=[], xlabel="")
    axes[0, 0].set_ylabel(f"{MEASURES.label('effect')} (n = {means['effect']['n'].max()})")
    for panel in axes[1:, 0]:
        panel.set_ylabel("Ipsilateral, enlarged")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def model_errors(results: Results) -> Figure:
    """Draw the mean squared error of each of the SNR model's predictions, with the p of each two."""
    errors = results.table("snr_model")[list(_PREDICTIONS)].astype(float)
    if errors.empty:
        raise results.why_not(DRUG_EFFECTS)
    figure, (axes,) = flow(1, panel_inches=(3.5, 2.8))
    means = results.table("overall_means").set_index("measure").loc[list(_PREDICTIONS)]
    _draw_bars(axes, errors.rename(columns=_PREDICTIONS), means, [QUIET] * len(_PREDICTIONS))
    names, top = [name.removesuffix("_effect") for name in _PREDICTIONS], largest([errors])
    for height, (first, second) in zip((1.08, 1.21, 1.34), ((0, 1), (1, 2), (0, 2)), strict=True):
        test = results.test("tests", question=f"{names[second]}_less_{names[first]}")
        axes.plot(
            [first, first, second, second], top * (height - np.array([0.03, 0, 0, 0.03])), color=INK, lw=0.6
        )
        axes.text(
            (first + second) / 2, top * height, cite_p(test, MEASURES), ha="center", va="bottom", size=7
        )
    axes.set(ylabel=MEASURES.label("snr_model"), ylim=(0, 1.45 * top))
    axes.set_title(", ".join(filter(None, [name_of_test(test, MEASURES), size_in_words(test)])), fontsize=7)
    return figure


def movement(results: Results) -> Figure:
    """Draw each subject's movement index in control, drug and recovery."""
    rows = results.recordings.dropna(subset="movement_index").query("role != 'other'")
    if rows.empty:
        raise results.why_not(
            "movement" if results.recordings["frame_difference"].isna().all() else DRUG_EFFECTS
        )
    roles = [role for role in ("control", "drug", "recovery") if role in set(rows["role"])]
    indices = rows.pivot_table("movement_index", "subject", "role")[roles]
    colours = [results.colours[rows.loc[rows["role"] == role, "condition"].iloc[0]] for role in roles]
    figure, (axes,) = flow(1, panel_inches=(3.5, 2.7))
    means = results.table("overall_means").query("measure == 'movement_index'").set_index("role").loc[roles]
    _draw_bars(axes, indices.rename(columns=str.capitalize), means, colours)
    questions = {"drug": "Drug against control", "recovery": "Recovery against control"}
    questions = {role: words for role, words in questions.items() if role in roles}
    if len(questions) > 1:
        questions["recovery_less_drug"] = "Recovery against drug"
    tests = {
        words: results.test("tests", measure="movement_index", question=name)
        for name, words in questions.items()
    }
    axes.set_title("\n".join(_cited(*one) for one in tests.items()), fontsize=6.5)
    axes.set_ylabel(MEASURES.label("movement_index"))
    return figure


def spontaneous(results: Results) -> Figure:
    """Draw the drug's effect on the spontaneous spectrum, with the p of each band."""
    rows = results.table("spontaneous_effect").dropna(subset="mean").sort_values("frequency_hz")
    if rows.empty:
        raise results.why_not(
            "spontaneous activity" if (results.recordings["role"] == "drug").any() else DRUG_EFFECTS
        )
    figure, (axes,) = flow(1, panel_inches=(4.6, 2.5))
    lines = []
    for name, band_hz in results.bands.items():
        axes.axvspan(*band_hz, color=FAINT, alpha=0.4, linewidth=0)
        test = results.test("tests", measure=f"spontaneous_{name}_db", question="drug")
        lines.append(_cited(between(band_hz, "Hz"), test))
    shaded_line(axes, rows["frequency_hz"], rows["mean"], rows["sem"], INK)
    axes.axhline(0, color=QUIET, linewidth=0.5)
    axes.set(xlabel=MEASURES.label("frequency_hz"), ylabel=MEASURES.label("effect_db"))
    axes.set_title("\n".join(lines), fontsize=7)
    return figure


def doses(results: Results) -> Figure:
    """Draw the change of tagged power against dose, for the paper's one stimulus and for all."""
    panels = {}
    if results.dose_stimulus:
        panels[f"Stimulus {results.dose_stimulus}"] = ("stimulus_doses", "stimulus_dose_model")
    if results.procedure != "paper" or not panels:
        panels["All ipsilateral stimuli"] = ("doses", "mixed_models")
    panels = {title: tables for title, tables in panels.items() if len(results.table(tables[0]))}
    if not panels:
        raise UnavailableError("no subject has several doses (ssvep.dose_column) and a control")
    figure, axes = flow(len(panels), 2, (PAGE_INCHES / 2, 3.4), sharey=True)
    for panel, (title, (means, model)) in zip(axes, panels.items(), strict=True):
        table = results.table(means).sort_values("dose")
        markers = dict(zip(sorted(table["region"].unique()), cycle("o^sDv"), strict=False))
        for (harmonic, region), rows in table.groupby(["harmonic", "region"]):
            style: dict[str, Any] = {
                "color": HARMONIC_COLOURS[harmonic],
                "marker": markers[region],
                "label": f"f{harmonic}, {spaced(region)}",
            }
            panel.errorbar(rows["dose"], rows["mean"], rows["sem"].fillna(0), capsize=1.5, **style)
        panel.axhline(0, color=QUIET, linewidth=0.5)
        lines = [title]
        for words, term in (("Dose", "drug"), ("Dose × harmonic", "drug:harmonic")):
            test = results.test(model, measure="power", model="doses", term=term)
            size = f"χ²({test['df']:g}) = {number(test.estimate)}; " if is_known(test.estimate) else ""
            lines.append(f"{words}: {size}{cite_p(test, MEASURES, adjusted=True)}")
        if test.test:
            lines.append(f"Each p: {name_of_test(test, MEASURES)}, {size_in_words(test)}")
        panel.set_title("\n".join(lines), fontsize=7)
        panel.set_xlabel(MEASURES.label("dose"))
    axes[0].set_ylabel(MEASURES.label("effect_db"))
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2 * len(axes))
    return figure


def on_off_fit(results: Results) -> Figure:
    """Draw the observed values against the On/Off model's predictions, with each fitted line."""
    fits, points = results.tests("on_off"), results.table("on_off_points")
    if not (fitted := [fit for fit in fits if is_known(fit.estimate)]):
        raise UnavailableError(fits[0].reason)
    figure, axes = flow(len(fitted), 3, (PAGE_INCHES / 3, 2.8))
    for panel, fit in zip(axes, fitted, strict=True):
        shown = points[points["fit"] == fit["fit"]]
        for harmonic, rows in shown.groupby("harmonic"):
            colour, label = HARMONIC_COLOURS[harmonic], f"f{harmonic}"
            panel.plot(rows["x"], rows["y"], ".", color=colour, label=label, alpha=0.6, mew=0, markersize=5)
        ends = np.array([shown["x"].min(), shown["x"].max()])
        panel.plot(ends, ends, color=INK, linewidth=0.7, label="equal")
        panel.plot(ends, fit["intercept"] + fit.estimate * ends, color=INK, linestyle="--", label="fit")
        interval = f"{100 * fit.confidence:g}% interval {interval_in_words(fit)}\n" if fit.interval else ""
        columns = ("predicted_effect_db", "effect_db") if fit["fit"] == "effect" else ("x", "y")
        xlabel, ylabel = (MEASURES.label(name, "on_off_points") for name in columns)
        title = f"{fit['fit'].capitalize()}: {fit.summary}\n{interval}{cite(fit, MEASURES)}"
        panel.set(xlabel=xlabel, ylabel=ylabel)
        panel.set_title(title, fontsize=7)
    axes[0].legend()
    return figure


def contrasts(results: Results) -> Figure:
    """Draw estimation plots of the recordings' measures, except the paper's SNR."""
    tables = {name: results.table(name) for name in ("contrasts", "contrast_values", "contrast_densities")}
    drawn = MEASURES.labels(SsvepUse.DRAWN)
    labels = {name: drawn[name] for name in compared_measures([]) if name in drawn}
    return estimation_figure(tables, labels, results.colours, MEASURES)


def _cited(words: str, test: TestResult) -> str:
    """Return one line of a title, such as `Dose: p = 0.031; Wilcoxon, 6 subjects`."""
    return f"{words}: {cite(test, MEASURES, joint='; ')}"


def _effect_means(results: Results, measure: str) -> pd.DataFrame:
    rows = results.table("means").dropna(subset="mean")
    if (rows := rows[rows["measure"] == measure]).empty:
        raise results.why_not(DRUG_EFFECTS)
    return rows


def _draw_bars(axes: Axes, values: pd.DataFrame, means: pd.DataFrame, colours: list[str]) -> None:
    """Draw each mean ± SEM as a bar, behind a line for each subject through the columns of `values`."""
    places = range(values.shape[1])
    axes.bar(places, means["mean"], 0.6, color=colours, alpha=0.4)
    axes.plot(values.to_numpy().T, ".-", color=QUIET, linewidth=0.4, markersize=2.5, alpha=0.7)
    axes.errorbar(places, means["mean"], means["sem"], fmt="none", color=INK, capsize=4, zorder=3)
    axes.set_xticks(places, list(values))


def _draw_by_location(axes: Axes, means: pd.DataFrame) -> None:
    """Draw the mean ± SEM at each channel or kind of pair, with a line for each harmonic and side."""
    places = list(means["location"].unique())
    if all(place.isdecimal() for place in places):
        places.sort(key=int)
    elif BETWEEN in places:
        places.insert(1, places.pop(places.index(BETWEEN)))
    for (harmonic, side), rows in means.groupby(["harmonic", "side"]):
        own, colour = rows.set_index("location").reindex(places), HARMONIC_COLOURS[harmonic]
        style: dict[str, Any] = {"ls": "--", "mfc": "white"} if side == "contra" else {}
        label = f"f{harmonic}" if side == MISSING else f"f{harmonic}, {_SIDES.get(side, side)}"
        shifted = np.arange(len(places)) + 0.12 * (harmonic - 1.5)
        axes.errorbar(
            shifted, own["mean"], own["sem"].fillna(0), marker="o", color=colour, label=label, **style
        )
    axes.axhline(0, color=QUIET, linewidth=0.5)
    if (means["of"] == "power").all():
        name_ticks(axes, places, "x")
        axes.set_xlabel(MEASURES.label("channel"))
    else:
        level_ticks(axes, list(map(spaced, places)))
        axes.set_xlabel("Pairs of channels")
