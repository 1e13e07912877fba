from typing import get_args

import mne
import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, sosfiltfilt

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures import chunks
from hypnoflow.states.measures.depth import DepthMeasurer
from hypnoflow.states.plan.measures import MEASURES, depth_columns
from hypnoflow.states.plan.settings import FurtherMeasure, SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, plan_windows, span_of
from hypnoflow.study.glossary import Use

FURTHER = {"further": get_args(FurtherMeasure)}


def measure(traces_uv, sfreq_hz=250, row=None, chosen=(), is_potential=True, passband_hz=None, **settings):
    traces_uv, row = np.atleast_2d(traces_uv), row or SheetRow()
    raw = mne.io.RawArray(1e-6 * traces_uv, mne.create_info(len(traces_uv), sfreq_hz, "eeg"), verbose="ERROR")
    signal, adapter = (
        Signal("continuous", raw, is_potential=is_potential, stated_band_hz=passband_hz),
        Adapter("states", frozenset(chosen)),
    )
    settings = SpectrogramSettings(**{"window": 20} | settings)
    plan = plan_windows(signal, row, settings, adapter)
    measurer = DepthMeasurer(signal, plan, span_of(signal, row), settings.depth, adapter)
    return pd.DataFrame(measurer.columns(np.ones(len(plan.starts_s), bool)), plan.starts_s), adapter.notes


def rhythms(sfreq_hz, duration_s=60):
    """The same signal at any rate: 20 µV at 10 Hz on a background of 200 weak sines."""
    rng, times_s = np.random.default_rng(0), np.arange(round(duration_s * sfreq_hz)) / sfreq_hz
    hz, phases = rng.uniform(1, 24, (200, 1)), rng.uniform(0, 7, (200, 1))
    return 20 * np.sin(2 * np.pi * 10 * times_s) + np.sin(2 * np.pi * hz * times_s + phases).sum(axis=0) / 2


@pytest.mark.parametrize("sfreq_hz", [128, 1017.2526])
def test_the_measures_do_not_depend_on_the_rate_or_an_offset(sfreq_hz):
    found, expected = measure(5000 + rhythms(sfreq_hz, 60.1), sfreq_hz)[0], measure(rhythms(100), 100)[0]
    names = ["sef95_hz", "alpha_peak_hz", "lempel_ziv", "power_delta_db", "power_alpha_db"]
    np.testing.assert_allclose(found[names].mean(), expected[names].mean(), rtol=0.01)
    assert found["alpha_peak_hz"].to_numpy() == pytest.approx(10, abs=0.05)


def test_what_is_measured_is_what_the_table_of_measures_lists():
    listed = MEASURES.names(Use.FURTHER, band=SpectrogramSettings().depth.bands)
    assert sorted(measure(rhythms(100, 20), 100, depth=FURTHER)[0]) == sorted(listed)
    assert sorted(measure(rhythms(100, 20), 100)[0]) == sorted(depth_columns(SpectrogramSettings().depth))


def test_power_is_the_mean_over_the_good_channels():
    sine = np.sin(2 * np.pi * 10 * np.arange(10_000) / 250)
    found, _ = measure(np.outer([10, 30, 500], sine), row=SheetRow(bads=("2",)))
    assert found["power_alpha_db"].to_numpy() == pytest.approx(10 * np.log10((50 + 450) / 2), abs=0.05)


def test_the_chunks_and_the_sheets_start_change_nothing(rng, monkeypatch):
    trace = rng.normal(0, 20, 30_000)
    whole = measure(trace)[0]
    monkeypatch.setattr(chunks, "_CHUNK_S", 32)
    pd.testing.assert_frame_equal(measure(trace)[0], whole, rtol=0.005, atol=0.005)
    later = measure(trace, row=SheetRow(start_s=40))[0]
    pd.testing.assert_frame_equal(later.loc[48:], whole.loc[48:], rtol=0.005, atol=0.005)


@pytest.mark.parametrize(("noise_uv", "expected"), [(1, 0.25), (0, 0), (0.01, 0), (np.nan, 0)])
def test_low_activity_is_suppression_and_a_dropout_is_not(rng, noise_uv, expected):
    trace = 30 * np.sin(2 * np.pi * 10 * np.arange(15_000) / 250)
    trace[6250:7500] = noise_uv * rng.normal(size=1250)
    trace[8000:8075] = 0  # too short to count
    found = measure(trace, artifacts=None)[0]["suppression_ratio"]
    assert found[[0, 20, 35]].tolist() == pytest.approx([0, expected, 0], abs=0.01)


def test_a_dropout_does_not_count_as_time_without_suppression(rng):
    trace = np.r_[rng.normal(0, 1, 1250), np.zeros(2500), 30 * np.sin(2 * np.pi * 10 * np.arange(1250) / 250)]
    assert measure(trace)[0]["suppression_ratio"].item() == pytest.approx(0.5, abs=0.01)


@pytest.mark.parametrize(
    ("sd_uv", "in_volts", "reason"),
    [
        (1, None, "standardised"),
        (1e6, None, "standardised"),
        (2e-5, None, "implausible"),
        (20, False, "false"),
    ],
)
def test_amplitudes_need_volts(rng, sd_uv, in_volts, reason):
    trace = rng.normal(size=10_000)
    found, notes = measure(sd_uv * (trace - trace.mean()) / trace.std(), depth={"in_volts": in_volts})
    assert found.filter(regex="power|suppression").isna().all(axis=None)
    assert found[["sef95_hz", "aperiodic_slope", "lempel_ziv"]].notna().all(axis=None)
    assert reason in notes.unavailable["suppression_ratio and band powers"]


def test_a_laplacian_has_no_suppression_ratio(rng):
    found, notes = measure(rng.normal(0, 2, 10_000), is_potential=False, depth={"in_volts": True})
    assert found["suppression_ratio"].isna().all()
    assert "Laplacian" in notes.unavailable["suppression_ratio and band powers"]


def test_a_default_gives_way_to_a_low_rate_and_a_short_window_but_the_users_value_does_not(rng):
    trace = rng.normal(0, 20, 3000)
    found, notes = measure(trace, 50, window=5)
    assert found.columns[found.isna().all()].tolist() == ["alpha_peak_hz", "power_gamma_db"]
    assert "reaches beyond" in notes.unavailable["power_gamma_db"]
    assert any("using 2.5 s" in notice for notice in notes.notices)
    with pytest.raises(InputError, match=r"states\.depth\.band:"):
        measure(trace, 50, chosen=["depth.band"])


def test_a_band_above_the_usual_ones_is_measured_whole():
    found, _ = measure(
        10 * np.sin(2 * np.pi * 75 * np.arange(20_000) / 500), 500, depth={"bands": {"high": (30, 80)}}
    )
    assert found["power_high_db"].to_numpy() == pytest.approx(10 * np.log10(50), abs=0.05)


def test_the_ragged_spectrum_of_a_brief_artefact_is_no_peak(rng):
    trace = rng.normal(0, 5, (40, 6000))
    trace[:, 3000:3070] *= 60
    assert measure(trace.ravel(), 100, window=60, step=60)[0]["alpha_peak_hz"].notna().mean() <= 0.05


@pytest.mark.parametrize(("band_hz", "kind"), [(30, "lowpass"), ((2, 35), "bandpass")])
def test_the_slope_is_fitted_where_a_stated_filter_leaves_it(rng, band_hz, kind):
    trace = sosfiltfilt(butter(4, band_hz, kind, fs=250, output="sos"), np.cumsum(rng.normal(size=30_000)))
    assert measure(trace, step=20)[0]["aperiodic_slope"].mean() != pytest.approx(-2, abs=0.1)
    found, notes = measure(trace, step=20, passband_hz=(0, 30) if kind == "lowpass" else band_hz)
    assert found["aperiodic_slope"].mean() == pytest.approx(-2, abs=0.1)
    assert any("depth.slope_band" in notice for notice in notes.notices)
    assert found["power_gamma_db"].isna().all() == (kind == "lowpass")


@pytest.mark.parametrize(("low_pass_hz", "is_measured"), [(30, False), (45, True)])
def test_the_users_slope_band_is_kept_within_the_cutoff_and_not_beyond(rng, low_pass_hz, is_measured):
    found, notes = measure(rng.normal(0, 20, 5000), chosen=["depth.slope_band"], passband_hz=(0, low_pass_hz))
    assert found["aperiodic_slope"].notna().all() == is_measured
    assert any("depth.slope_band" in notice for notice in notes.notices)


def test_relative_power_is_a_share_of_the_whole_in_any_unit():
    times_s = np.arange(2000) / 100
    trace = 3 * np.sin(2 * np.pi * 2 * times_s) + np.sin(2 * np.pi * 10 * times_s)
    for size in (10, 1e-6):
        found = measure(size * trace, 100, depth=FURTHER)[0].filter(like="relative_power").iloc[0]
        assert found.tolist() == pytest.approx([0.9, 0, 0.1, 0, 0], abs=1e-3)


@pytest.mark.parametrize(("height_db", "expected_db"), [(10, 10), (0, np.nan)])
def test_the_alpha_peaks_power_is_its_height_above_the_power_law(rng, height_db, expected_db):
    hz = np.fft.rfftfreq(12_000, 1 / 100)
    level_db = -20 * np.log10(np.maximum(hz, 0.5)) + height_db * np.exp(-0.5 * ((hz - 10) / 1.5) ** 2)
    trace = np.fft.irfft(1e4 * 10 ** (level_db / 20) * np.exp(2j * np.pi * rng.random(len(hz))))
    found = measure(trace, 100, window=120, depth=FURTHER)[0]["alpha_peak_power_db"].item()
    assert found == pytest.approx(expected_db, abs=1, nan_ok=True)


def test_connectivity_is_found_in_its_band_and_its_windows_alone(rng):
    source = sosfiltfilt(butter(4, (8, 13), "bandpass", fs=100, output="sos"), rng.normal(0, 60, 12_000))
    late_then_at_once = np.r_[np.roll(source, 2)[:6000], source[6000:]]
    traces = np.array([source, late_then_at_once]) + rng.normal(0, 3, (2, 12_000))
    found = measure(traces, 100, window=60, step=60, depth=FURTHER)[0]
    np.testing.assert_allclose(found[["wpli_alpha", "wpli_gamma"]], [[1, 0], [0, 0]], atol=0.1)


def test_one_channel_has_no_connectivity(rng):
    found, notes = measure(rng.normal(0, 20, 2000), 100, depth=FURTHER)
    assert found.filter(like="wpli").isna().all(axis=None)
    assert "two channels" in notes.unavailable["connectivity (wPLI)"]
