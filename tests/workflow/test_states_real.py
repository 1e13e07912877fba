"""Five surgeries, and an ECG with its breathing."""

import numpy as np
import pytest
import wfdb
from pymatreader import read_mat
from scipy import signal

from benchmarks import depth
from hypnoflow.io.tables import read_table
from tests.studies import example, snakemake, verdicts, write_sheet, write_study


@pytest.fixture(scope="module")
def results(tmp_path_factory, shared):
    folder, files = tmp_path_factory.mktemp("surgery"), sorted(shared.glob("data/anaesthesia-eeg/*.mat"))
    heart = [{"subject": 1, "path": shared / "data/ecg-respiration/03700181.hea"}]
    write_sheet(folder / "surgery.tsv", [{"subject": one.stem, "path": one} for one in files])
    ecg = {
        "recordings": write_sheet(folder / "ecg.tsv", heart),
        "analyses": "states",
        "states": {"ecg": "MCL1"},
    }
    snakemake(write_study(folder, surgery=example("surgery"), ecg=ecg))
    return folder / "results"


def test_the_states_explain_the_bis_index_and_hold_no_dropout(results, shared):
    windows = read_table(results / "surgery/states/tables/windows.tsv")
    for subject, rows in windows.groupby("subject"):
        case = read_mat(shared / f"data/anaesthesia-eeg/{subject}.mat")
        windows.loc[rows.index, "bis"] = case["bis"].take((rows["time_s"] / 5).astype(int), mode="clip")
        flat_s = np.flatnonzero(np.ptp(case["EEG"][: len(case["EEG"]) // 125 * 125].reshape(-1, 125), 1) == 0)
        holds_flat = (np.abs(np.subtract.outer(rows["time_s"].to_numpy(), flat_s + 0.5)) < 30).any(axis=1)
        assert rows.loc[holds_flat, "left_out"].isin(["dropout", "bad span"]).all()
    assert (windows["left_out"] == "dropout").any()
    valid = windows.query("bis >= 0").dropna(subset="state")
    assert valid.groupby("state")["bis"].transform("mean").var() / valid["bis"].var() >= 0.3


def test_the_depth_measures_agree_with_other_implementations(results, shared):
    windows = read_table(results / "surgery/states/tables/windows.tsv")
    errors = depth.agreement(windows, shared / "data/anaesthesia-eeg", every_s=420)["median"]
    limits = {"sef95_hz": 0.05, "lempel_ziv": 0.005, "aperiodic_slope": 0.25, "alpha_peak_hz": 0.5}
    limits |= {"suppression_ratio": 0.001} | dict.fromkeys(errors.filter(like="power").index, 0.05)
    assert {name: errors[name] for name, limit in limits.items() if not errors[name] < limit} == {}


def test_a_dropout_and_a_standardised_recording_have_no_suppression_ratio(results):
    windows = read_table(results / "surgery/states/tables/windows.tsv").set_index(["subject", "time_s"])
    assert windows.loc[windows["left_out"] == "dropout", "suppression_ratio"].isna().all()
    assert windows.loc["case24"].filter(regex="suppression|power").isna().all(axis=None)
    assert read_table(results / "surgery/notes.tsv")["reason"].str.contains("standardised").sum() == 1


def test_real_noise_has_hardly_any_peak_and_a_planted_one_is_found(results, shared, rng):
    windows = read_table(results / "surgery/states/tables/windows.tsv")
    rates = depth.peak_rates(windows.query("time_s < 1500"), shared / "data/anaesthesia-eeg", rng)
    assert rates["false peaks"] < 0.05
    assert rates["planted peaks"] > 0.6


def test_complexity_follows_a_patients_own_bis_and_not_a_strangers(results, rng):
    test = read_table(results / "surgery/states/tables/covariates.tsv").set_index("measure").loc["lempel_ziv"]
    assert test["estimate"] > 0.6
    assert test["p"] < 0.05
    windows = read_table(results / "surgery/states/tables/windows.tsv")
    assert (depth.with_strangers_bis(windows, ["lempel_ziv"], rng)["p"] < 0.05).mean() < 0.05


def test_what_needs_doses_or_waking_is_untestable(results):
    found = verdicts(results / "surgery").loc[["waking", "walk", "breathing"]]
    assert set(found["verdict"]) == {"untestable"}
    assert found["reason"].str.contains("awake|doses").all()


def test_the_ecg_gives_the_rate_of_the_respiration_channel(results, shared):
    record = wfdb.rdrecord(str(shared / "data/ecg-respiration/03700181"), channel_names=["RESP"])
    hz, _, power = signal.spectrogram(
        np.nan_to_num(record.p_signal[:, 0]), 125, "hann", 7500, 7375, 30_000, detrend="linear"
    )
    found = read_table(results / "ecg/states/tables/respiration.tsv")["breaths_per_min"]
    assert np.median(np.abs(found - 60 * hz[power.argmax(axis=0)])) < 1
    assert found.median() == pytest.approx(18, abs=1)
