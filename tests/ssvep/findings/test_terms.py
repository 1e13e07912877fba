"""From a recording through the features step to the tables of terms."""

import mne
import numpy as np
import pytest

from hypnoflow.io.events import Event
from hypnoflow.io.ingested import save_signal
from hypnoflow.io.signal import Signal
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.ssvep.findings.terms import recording_measures, term_tables
from hypnoflow.ssvep.plan.blocks import SheetRow
from hypnoflow.ssvep.plan.settings import FeatureSettings
from hypnoflow.ssvep.steps import features

TIMES_S = np.arange(750) / 250
CHANNELS = ["Oz", "Fz", "T7", "T8"]


def sine(hz):
    return np.sin(2 * np.pi * hz * TIMES_S)


def tables_of(folder, response_uv, stimulus, noise_uv=0.05, band_hz=None, **settings):
    """Oz has the response in each of 20 trials, and the other channels have only noise."""
    data_uv = np.random.default_rng(0).normal(0, noise_uv, (4, 20 * 750))
    data_uv[0] += np.tile(response_uv, 20)
    raw = mne.io.RawArray(1e-6 * data_uv, mne.create_info(CHANNELS, 250, "eeg"), verbose="ERROR")
    points_m = [(0, -0.09, 0), (0, 0.06, 0.06), (-0.08, 0, 0), (0.08, 0, 0)]
    raw.set_montage(
        mne.channels.make_dig_montage(dict(zip(CHANNELS, points_m, strict=True)), coord_frame="head")
    )
    events = [Event(3.0 * one, 3, "on") for one in range(20)]
    save_signal(Signal("continuous", raw, events, stated_band_hz=band_hz), folder / "raw")
    settings = FeatureSettings(**{"stimuli": {"on": stimulus}, "reference": None, "line_hz": None} | settings)
    features.run(
        ingested=folder / "raw",
        row=SheetRow(),
        settings=settings,
        chosen=frozenset(),
        simulated=False,
        folder=folder / "out",
    )
    return term_tables({folder / "out": dict.fromkeys(IDENTIFIERS, "a")})


def test_the_harmonics_sum_to_what_was_planted_without_the_mains(tmp_path):
    response_uv = 4 * sine(12.5) + 2 * sine(25) + sine(37.5) + 9 * sine(50)
    tables = tables_of(tmp_path, response_uv, {"tag": 12.5}, trial=(0, 2.4), terms={"mains_hz": 50})
    sums = tables["term_sums"].set_index("channel")
    assert sums["summed_uv"].tolist() == pytest.approx([7, 0, 0, 0], abs=0.02)
    assert set(sums["n_terms"]) == {4}
    assert recording_measures(tables["term_sums"]).loc["a", "summed_harmonics_uv"] == pytest.approx(
        7 / 4, abs=0.01
    )
    top = tables["scalp"].nlargest(1, "summed_uv").iloc[0]
    assert (top["channel"], top["y_mm"] < 0, top["on_scalp"]) == ("Oz", True, True)


@pytest.mark.parametrize("product_uv", [0, 2])
def test_a_product_of_two_tags_gives_intermodulation_and_their_sum_gives_none(tmp_path, product_uv):
    response_uv = 3 * sine(13.4) + 3 * sine(28.8) + product_uv * sine(13.4) * sine(28.8)
    tables = tables_of(tmp_path, response_uv, {"left": 13.4, "right": 28.8})
    terms = (
        tables["terms"]
        .query("channel == 'Oz' and kind == 'intermodulation'")
        .set_index("term")["response_uv"]
    )
    planted = ["28.8 − 13.4", "13.4 + 28.8"]
    assert terms[planted].tolist() == pytest.approx([product_uv / 2] * 2, abs=0.03)
    assert terms.drop(planted).abs().max() < 0.03


def test_terms_that_coincide_count_once_or_not_at_all(tmp_path):
    terms = tables_of(tmp_path, sine(20), {"left": 20, "right": 30})["terms"].query("channel == 'Oz'")
    summed_hz = terms.loc[terms["left_out"].isna(), "frequency_hz"]
    assert sorted(summed_hz) == [10, 20, 30, 40, 50, 70, 80, 90, 100, 120]
    assert terms.set_index("term").loc["2×30", "left_out"] == "it cannot be told from 3×20"


def test_noise_sums_to_zero_and_subtracted_neighbours_have_no_place(tmp_path):
    tables = tables_of(tmp_path, 0 * TIMES_S, {"tag": 7}, 10, reference="bipolar", terms={"harmonics": 15})
    terms = tables["terms"]
    assert abs(terms["response_uv"].mean()) < 0.2 * terms["amplitude_uv"].mean()
    assert abs(terms["ppc"].mean()) < 0.03
    assert tables["scalp"].empty


@pytest.mark.parametrize(("low_pass_hz", "sums_uv"), [(25, [3]), (5, [])])
def test_harmonics_beyond_the_low_pass_are_not_summed(tmp_path, low_pass_hz, sums_uv):
    response_uv = 2 * sine(10) + sine(20) + sine(30)
    tables = tables_of(tmp_path, response_uv, {"tag": 10}, band_hz=(0, low_pass_hz), terms={})
    terms, sums = tables["terms"], tables["term_sums"]
    assert terms["amplitude_uv"].isna().equals(terms["frequency_hz"] > low_pass_hz)
    assert sums.loc[sums["channel"] == "Oz", "summed_uv"].tolist() == pytest.approx(sums_uv, abs=0.05)
