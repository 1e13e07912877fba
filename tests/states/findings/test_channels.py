"""The tables by channel and of the spectra, against planted rhythms and SciPy's spectrum."""

from contextlib import chdir
from typing import get_args

import numpy as np
import pytest
from scipy import signal
from scipy.io import loadmat

from hypnoflow.io.events import Event
from hypnoflow.states.figures import channels
from hypnoflow.states.plan.settings import FurtherMeasure
from tests.states.studies import analyse, signal_of

ALPHA = np.sqrt(2) * np.sin(2 * np.pi * np.arange(4000) / 10)
CLINICAL, PLAIN = ["EEG FP1-REF", "EEG T3-REF", "EEG O1-REF"], ["O1", "T7", "Fp1"]
NOISE_UV = np.random.default_rng(0).normal(0, 1, (3, 4000))


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    """Alpha of 100 µV moves from the first channel to the last after 20 s. The others have 10 µV."""
    sizes_uv = np.repeat([[100, 10], [10, 10], [10, 100]], 2000, axis=1)
    events = [Event(0, 20, "before"), Event(20, 20, "after")]
    traces_uv = sizes_uv * ALPHA + NOISE_UV
    signals = {
        ("a", "drug"): signal_of(traces_uv, CLINICAL, events=events),
        ("b", "drug"): signal_of(signal.resample(traces_uv[::-1], 5120, axis=1), PLAIN, 128, events=events),
    }
    regions = {"front": ["Fp1", "T7"], "all": PLAIN, "partly": ["O1", "O2"], "absent": ["O2"]}
    with chdir(tmp_path_factory.mktemp("channels")):
        results = analyse(
            signals,
            regions=regions,
            search=False,
            depth={"further": get_args(FurtherMeasure)},
            conditions={"before": "before", "after": "after"},
        )
        names = ("channels", "spectra", "depth", "channel_means", "spectrum_means")
        return {name: results.table(name) for name in names} | {"maps": channels.by_condition(results)}


def test_each_electrode_has_its_own_power_under_one_name(tables):
    rows = tables["channels"].query("kind == 'channel'")
    power_db = rows.pivot(index=["event_condition", "subject"], columns="channel", values="power_alpha_db")
    assert sorted(power_db) == sorted(CLINICAL)
    np.testing.assert_allclose(power_db.loc["before"], [[40, 20, 20]] * 2, atol=0.1)
    np.testing.assert_allclose(power_db.loc["after"], [[20, 40, 20]] * 2, atol=0.1)


def test_the_means_are_those_over_the_subjects(tables):
    for name, rows, by, measure in (
        ("channel_means", "channels", ["event_condition", "channel"], "power_alpha_db"),
        ("spectrum_means", "spectra", ["event_condition", "frequency_hz"], "power_db"),
    ):
        found = tables[name][tables[name]["measure"] == measure].set_index(by)[["n", "mean", "sem"]]
        expected = tables[rows].groupby(by)[measure].agg(["count", "mean", "sem"])
        np.testing.assert_allclose(found.loc[expected.index], expected, atol=1e-6)


def test_the_maps_show_alpha_moving_to_the_back(tables):
    panels = tables["maps"].axes
    first = next(panel for panel in panels if panel.get_title() == "Power,\nalpha (dB)")
    column = [
        one
        for one in panels
        if one.get_subplotspec() and one.get_subplotspec().colspan == first.get_subplotspec().colspan
    ]
    dots = [panel.collections[-1] for panel in column]
    before_mm, after_mm = (one.get_offsets()[one.get_array().argmax(), 1] for one in dots)
    assert before_mm > 50 > -50 > after_mm


def test_a_region_has_the_mean_power_of_the_channels_that_there_are(tables):
    rows = tables["channels"].query("kind == 'region' and subject == 'a' and event_condition == 'before'")
    expected = {"front": 10 * np.log10(10_100 / 2), "all": 10 * np.log10(10_200 / 3), "partly": 20}
    assert rows.set_index("channel")["power_alpha_db"].to_dict() == pytest.approx(expected, abs=0.1)


def test_a_region_of_all_channels_is_the_whole_recording(tables):
    whole = (
        tables["depth"].set_index(["subject", "event_condition"]).select_dtypes("number").drop(columns="dose")
    )
    region = tables["channels"].query("channel == 'all'").set_index(["subject", "event_condition"])
    np.testing.assert_allclose(region.loc[whole.index, whole.columns], whole, rtol=1e-6, atol=1e-9)


def test_the_spectra_are_welchs_at_the_same_frequencies_for_every_rate(tables):
    rows = tables["spectra"].query("event_condition == 'before'")
    found = rows.pivot(index="frequency_hz", columns="subject", values="power_db")
    assert found.index.tolist() == np.arange(0.5, 40.1, 0.25).tolist()
    traces_uv = ([[100], [10], [10]] * ALPHA + NOISE_UV)[:, :2000]
    windows = [traces_uv[:, first : first + 800] for first in range(0, 1201, 200)]
    _, density = signal.welch(windows, 100, nperseg=400, noverlap=300)
    expected_db = np.mean(10 * np.log10(density.mean(axis=1)), axis=0)[2:161]
    np.testing.assert_allclose(found["a"], expected_db, atol=0.01)
    assert np.median(np.abs(found["b"] - expected_db)) < 0.05


def test_a_condition_of_outliers_keeps_its_measures_of_depth(tmp_path):
    sizes_uv = {"awake": 1, "low": 100, "high": 100}
    signals = {("a", name): signal_of(size * ALPHA + NOISE_UV[0]) for name, size in sizes_uv.items()}
    with chdir(tmp_path):
        results = analyse(signals, outlier_db={"brief": None, "cluster": 20, "pca": 20})
        assert (results.windows.query("condition == 'awake'")["left_out"] == "outlier").all()
        for name in ("depth", "recordings", "channels"):
            assert results.table(name)["n_windows"].tolist() == [17] * 3
            assert results.table(name)["power_alpha_db"].tolist() == pytest.approx([0.4, 40, 40], abs=0.2)


@pytest.mark.parametrize("search", [True, False])
def test_a_dead_channel_costs_neither_the_recording_nor_its_states(tmp_path, search):
    traces_uv = np.repeat([1, 30], 2000) * ALPHA + NOISE_UV
    signals = {("a", "c"): signal_of(traces_uv, PLAIN), ("b", "c"): signal_of(traces_uv, PLAIN)}
    signals["dead", "c"] = signal_of(traces_uv * [[0], [1], [1]], PLAIN)
    signals["other", "c"] = signal_of(traces_uv, ["C3", "C4", "O1"])
    with chdir(tmp_path):
        results = analyse(signals, search=search, outlier_db=None)
        channels = results.table("channels").groupby("subject")["channel"].agg(list)
        assert channels["dead"] == ["T7", "Fp1"]
        assert ("other" in channels) != search
        if search:
            scores = results.windows.pivot(index="time_s", columns="subject", values="pc1")
            np.testing.assert_allclose(scores["dead"], scores["a"], atol=0.1 * scores["a"].abs().max())


def test_the_spectrogram_shows_power_and_not_its_share(tmp_path):
    """A large rhythm comes and goes. The noise beside it keeps its power, and so loses its share."""
    with chdir(tmp_path):
        results = analyse(
            {("a", "c"): signal_of(np.repeat([0, 3], 2000) * ALPHA + NOISE_UV[0])}, search=False
        )
        saved = dict(np.load(results.maps / "a-c.npz"))
    away = np.abs(saved["frequencies_hz"] - 10) > 5
    for windows in (saved["times_s"] <= 16, saved["times_s"] >= 24):
        assert saved["deviation_db"][windows][..., away].mean() == pytest.approx(0, abs=1)
        assert saved["spectrogram_db"][windows][..., away].mean() == pytest.approx(
            10 * np.log10(1 / 50), abs=1
        )


def test_real_alpha_moves_forward_under_propofol(tmp_path, shared):
    files = {"awake": 180, "low": 3070, "high": 4710}
    stem = shared / "data/propofol-eeg/eeganes07laplac250_detrend_all"
    signals = {
        ("a", name): signal_of(loadmat(f"{stem}_t{time_s}.mat")["y"].T[[41, 52]], ["front", "back"], 250)
        for name, time_s in files.items()
    }
    with chdir(tmp_path):
        rows = analyse(signals, search=False, window=30).table("channels")
    found_db = rows.pivot(index="channel", columns="condition", values="power_alpha_db")
    np.testing.assert_allclose(
        found_db.loc[["front", "back"], list(files)], [[11, 32, 29], [39, 27, 22]], atol=1
    )
