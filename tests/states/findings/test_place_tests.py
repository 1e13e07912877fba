"""The tests by channel and frequency, against a planted rhythm and the table of contrasts."""

from contextlib import chdir

import mne
import numpy as np
import pandas as pd
import pytest

from hypnoflow.io.events import Event
from hypnoflow.study.contrasts import Contrast
from tests.states.studies import analyse, signal_of

CHANNELS = ["Fz", "Cz", "Oz"]
TIMES_S = np.arange(3200) / 100


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """The drug doubles an alpha rhythm at Fz alone. Only three subjects have Cz, and one lacks Oz."""
    rng, signals = np.random.default_rng(0), {}
    for number, subject in enumerate("abcdefg"):
        for condition, size_uv in (("awake", 10), ("drug", 20)):
            traces_uv = rng.normal(0, 3, (3, len(TIMES_S)))
            traces_uv[0] += size_uv * np.sin(2 * np.pi * 10 * TIMES_S)
            events = [Event(0, 10 + number, "early"), Event(20, 12, "late")]
            rows = [0, 1] if subject == "a" else [0, 1, 2] if subject in "bc" else [0, 2]
            signals[subject, condition] = signal_of(
                traces_uv[rows], [CHANNELS[row] for row in rows], events=events
            )
    contrasts = {
        "drug": Contrast(levels=("awake", "drug")),
        "time": Contrast(column="event_condition", levels=("early", "late")),
    }
    settings = {"regions": {"all": CHANNELS}, "conditions": {"early": "early", "late": "late"}}
    with chdir(tmp_path_factory.mktemp("places")):
        results = analyse(signals, comparisons=contrasts, search=False, **settings)
        return {name: results.table(name) for name in ("channel_tests", "spectrum_tests", "contrasts")}


def test_the_channel_with_the_effect_is_found_and_a_rare_one_has_too_few_subjects(tables):
    rows = tables["channel_tests"].query("contrast == 'drug' and measure == 'power_alpha_db'")
    rows = rows.set_index("channel")
    assert rows.loc["Fz", "estimate"] == pytest.approx(20 * np.log10(2), abs=0.2)
    assert rows.loc["Fz", "p"] == 2 / 2**7
    assert (rows.loc[["Cz", "Oz"], "p"] > 0.05).all()
    assert rows["n"].to_dict() == {"Fz": 7, "Cz": 3, "Oz": 6, "all": 7}
    assert rows.loc["Cz", "reason"] == "too few subjects to reach p < 0.05"
    assert rows["control"].to_dict() == dict.fromkeys(CHANNELS, "channels") | {"all": "regions"}
    assert rows.loc["Fz", ["asks", "estimate_unit"]].tolist() == ["Power, alpha, Fz: drug minus awake", "dB"]


def test_the_spectra_differ_at_the_rhythm(tables):
    rows = tables["spectrum_tests"].query("contrast == 'drug'")
    assert rows.loc[rows["p"] < 0.05, "frequency_hz"].between(9, 11).all()
    assert rows.set_index("frequency_hz").loc[10, "p"] < 0.05


def test_a_region_of_all_channels_has_the_means_of_the_table_of_contrasts(tables):
    keys, columns = ["contrast", "measure"], ["paired", "n", "mean_first", "mean_second", "estimate"]
    whole = tables["channel_tests"].query("channel == 'all'").set_index(keys)[columns]
    assert list(whole.index.unique("contrast")) == ["drug", "time"]
    expected = tables["contrasts"].set_index(keys).loc[whole.index, columns]
    pd.testing.assert_frame_equal(whole, expected, check_dtype=False, atol=1e-4)


@pytest.mark.slow
def test_alpha_falls_in_people_who_do_sums(tmp_path, shared):
    signals = {}
    for file in sorted(shared.glob("data/arithmetic-eeg/*.edf")):
        subject, task = file.stem.split("_")
        raw = mne.io.read_raw_edf(file, verbose="ERROR").crop(0, 59).resample(100, verbose="ERROR")
        signals[subject, task] = signal_of(1e6 * raw.get_data(), raw.ch_names)
    with chdir(tmp_path):
        results = analyse(signals, comparisons={"sums": Contrast(levels=("1", "2"))}, search=False, step=8)
        alpha = results.table("channel_tests").query("measure == 'power_alpha_db'").set_index("channel")
    assert alpha["estimate"].between(-5, -1).all()
    assert (alpha.loc[["EEG F4", "EEG Pz", "EEG O1"], "p"] < 0.05).all()
