"""A measure that is added to the table and to `measures/depth.py` turns up everywhere, with no other edit."""

import numpy as np
import pytest
from matplotlib.text import Text

from hypnoflow.states.figures import covariates, depth
from hypnoflow.states.findings.methods import describe
from hypnoflow.states.measures import channel_windows
from hypnoflow.states.plan.measures import DEPTH_MEASURES, MEASURES, DepthMeasure
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.windows import SheetRow
from hypnoflow.study.contrasts import Contrast
from tests.states.studies import analyse, signal_of

ADDED = DepthMeasure(
    "spread_uv",
    "Spread",
    "µV",
    "The SD.",
    method="The spread was the SD from {band}.",
    reference="Gauss 1809",
)


@pytest.fixture
def added(monkeypatch):
    usual = channel_windows._of_segments
    monkeypatch.setattr(
        channel_windows, "_of_segments", lambda own, *rest: usual(own, *rest) | {ADDED.name: own.std(axis=1)}
    )
    monkeypatch.setitem(MEASURES.columns, ADDED.name, ADDED.term)
    monkeypatch.setitem(vars(MEASURES), "measures", [*MEASURES.measures, ADDED])
    DEPTH_MEASURES.append(ADDED)
    yield
    DEPTH_MEASURES.remove(ADDED)


def analyse_two_doses(rng):
    """Analyse two subjects whose 10 Hz rhythm doubles with the dose."""
    rows = {(subject, f"c{dose}"): SheetRow(dose=dose) for subject in "ab" for dose in (1, 2)}
    rhythm_uv = 20 * np.sin(2 * np.pi * np.arange(3000) / 10)
    signals = {key: signal_of(row.dose * rhythm_uv + rng.normal(size=3000)) for key, row in rows.items()}
    comparisons = {"doses": Contrast(column="condition", levels=("c1", "c2"))}
    return analyse(signals, rows, comparisons, depth={"bands": {"delta": (1, 4)}})


@pytest.mark.usefixtures("added")
def test_an_added_measure_reaches_the_tables_the_figures_and_the_methods(monkeypatch, tmp_path, rng):
    monkeypatch.chdir(tmp_path)
    results, sd_uv = analyse_two_doses(rng), 20 / np.sqrt(2)
    for name in ("windows", "depth"):
        means = results.table(name).groupby("dose")[ADDED.name].mean()
        assert means.tolist() == pytest.approx([sd_uv, 2 * sd_uv], rel=0.02)
    for name in ("recordings", "channels"):
        assert results.table(name)[ADDED.name].mean() == pytest.approx(1.5 * sd_uv, rel=0.02)
    assert ADDED.name in set(results.table("depth_means")["measure"])
    contrast = results.test("contrasts", measure=ADDED.name)
    assert (contrast.asks, contrast.estimate_unit) == ("Spread: c2 minus c1", "µV")
    assert contrast.estimate == pytest.approx(sd_uv, rel=0.02)
    assert results.test("covariates", measure=ADDED.name).estimate > 0.8
    for draw in (depth.courses, depth.levels, depth.contrasts, covariates.associations):
        assert "Spread (µV)" in [text.get_text() for text in draw(results).findobj(Text)], draw.__name__
    methods = describe(StatesSettings())
    assert "The spread was the SD from 0.5 to 40 Hz." in methods.text
    assert "Gauss 1809" in methods.references


def test_the_methods_leave_out_what_a_run_could_not_do():
    lacking = {"suppression_ratio and band powers", "states", "respiration.tsv", "relations to the dose"}
    methods = describe(StatesSettings()).as_done(lacking.__contains__)
    assert "spectral edge" in methods.text
    assert [word for word in ("suppression", "k-means", "breathing", "dose") if word in methods.text] == []
    assert not any("Rampil" in work for work in methods.references)
