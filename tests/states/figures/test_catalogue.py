from dataclasses import replace

import numpy as np
import pytest

from hypnoflow.core.errors import UnavailableError
from hypnoflow.states.figures import changes, density, dynamics, space
from hypnoflow.states.plan.windows import SheetRow
from tests.states.studies import analyse, signal_of


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """Two subjects at one dose each, of whom the second has gamma from 70 s on."""
    folder, rng, times_s = tmp_path_factory.mktemp("study"), np.random.default_rng(0), np.arange(12_000) / 100
    gamma_uv = 20 * np.sin(2 * np.pi * 35 * times_s) * (times_s >= 70)
    signals = {
        (subject, "drug"): signal_of(added_uv + rng.normal(0, 20, (2, len(times_s))))
        for subject, added_uv in (("a", 0), ("b", gamma_uv))
    }
    rows = {("a", "drug"): SheetRow(dose=2), ("b", "drug"): SheetRow(dose=1)}
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        yield analyse(signals, rows, depth=None)


def titles_of(results):
    return [axes.get_title("left") for axes in changes.transitions(results).axes]


@pytest.mark.parametrize("choice", [{"subject": "B"}, {"dose": 1}])
def test_the_chosen_recording_is_shown_with_its_own_change(analysed, choice):
    whole, enlarged, *_ = changes.transitions(replace(analysed, **choice)).axes
    assert whole.get_title("left") == "b, at dose 1"
    assert "Gamma rises" in enlarged.get_title("left")
    assert np.mean(enlarged.get_xlim()) == pytest.approx(70, abs=1)
    assert not any("Gamma" in title for title in titles_of(analysed))


def test_chosen_moments_replace_those_that_were_found(analysed):
    assert titles_of(replace(analysed, subject="b", moments=(30,)))[1:] == ["a  Around 30 s, at dose 1"]


@pytest.mark.parametrize("choice", [{"moments": (500,)}, {"subject": "a", "dose": 1}])
def test_a_choice_that_the_recording_lacks_names_its_setting(analysed, choice):
    with pytest.raises(UnavailableError, match=r"states\.figures"):
        changes.transitions(replace(analysed, **choice))


def test_each_bin_of_the_occupancy_is_drawn_at_its_place(analysed):
    rows = analysed.table("occupancy").query("dose == 1")
    fullest, image = rows.loc[rows["n"].idxmax()], density.density_by_dose(analysed).axes[0].images[-1]
    red, (left, right, bottom, top) = image.get_array()[..., 0], image.get_extent()
    lowest = analysed.clustered[["pc1", "pc2"]].min()
    column, row = (fullest[lowest.index] - lowest) / (right - left, top - bottom) * red.shape[::-1]
    assert red[int(row), int(column)] == 1
    assert np.count_nonzero(red) == len(rows)


def test_the_subjects_transitions_add_up_to_those_of_all(analysed):
    counts = analysed.table("subject_transitions").groupby(["source", "target"])["count"].sum()
    assert counts.tolist() == analysed.table("transitions")["count"].tolist()
    assert len(dynamics.subject_transitions(analysed).axes[0].images) == 2


def test_the_drawn_distances_correlate_as_the_table_says(analysed):
    pairs = space.distances(analysed).axes[1].lines[0].get_xydata().reshape(2, -1, 2)
    r = [np.corrcoef(own.T)[0, 1] for own in pairs]
    assert r == pytest.approx(analysed.table("subjects")["distance_r"].tolist(), abs=0.08)
    assert analysed.windows.filter(like="own_").columns.empty
