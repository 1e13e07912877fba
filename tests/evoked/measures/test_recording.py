"""Each measure recovers what is planted in trials, and finds nothing where nothing is."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy import signal, stats

from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import on_threads
from hypnoflow.dsp import trial_arrays
from hypnoflow.evoked import connectivity
from hypnoflow.evoked.measures.amplitudes import measure_amplitudes
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.recording import measure_all_but_pcist, measure_recording
from hypnoflow.evoked.measures.trials import TrialFacts, Trials
from hypnoflow.evoked.plan.settings import FeatureSettings
from hypnoflow.evoked.plan.windows import Limits

SFREQ_HZ, N_TRIALS = 200, 60
TIMES_S = np.arange(-400, 401) / SFREQ_HZ
FACTS = TrialFacts(False, [], 0, Limits((-2, 2), 80, 90), None, 3, SFREQ_HZ, 0.001, {})


def noise(rng, n_channels):
    return rng.normal(size=(N_TRIALS, n_channels, len(TIMES_S)))


def during(start_s, stop_s):
    return (start_s <= TIMES_S) & (stop_s > TIMES_S)


def measured(eeg_uv, angle=None, procedure="calibrated", **settings):
    trials = Trials(eeg_uv, angle, [f"ch{index}" for index in range(eeg_uv.shape[1])], TIMES_S, FACTS)
    chosen = FeatureSettings.model_validate({"pcist": {"sliding": None}} | settings)
    return measure_recording(trials, chosen, Adapter("evoked"), partial(generator, 0), procedure)


def test_a_planted_off_period_is_timed_and_sized(rng):
    eeg = noise(rng, 6)
    eeg[:, :4, during(0.07, 0.22)] *= 0.5
    found = measured(eeg, ispc=None).of_channels
    np.testing.assert_array_equal(found["off_share"], [1, 1, 1, 1, 0, 0])
    assert found["off_start_s"][:4] == pytest.approx(0.07, abs=0.03)
    assert found["off_end_s"][:4] == pytest.approx(0.22, abs=0.03)
    assert found["hf_power_db"][:4].mean() == pytest.approx(20 * np.log10(0.5), abs=0.8)


def test_a_later_rise_is_timed(rng):
    eeg = noise(rng, 4)
    eeg[..., during(0.4, 0.6)] *= 2
    assert measured(eeg, ispc=None).of_channels["late_hf_onset_s"] == pytest.approx(0.39, abs=0.04)


@pytest.mark.parametrize("procedure", ["calibrated", "paper"])
def test_planted_drop_times_are_recovered(rng, procedure):
    ends_s = np.array([0.15, 0.3, 0.55])
    eeg = noise(rng, 3) + np.sin(2 * np.pi * 25 * TIMES_S) * np.array([during(0, end_s) for end_s in ends_s])
    # A wavelet sees a little beyond its centre: its SD is 0.02 s at 25 Hz.
    found = measured(eeg, None, procedure, ispc=None).of_channels
    assert found["itpc_drop_s"] == pytest.approx(ends_s + 0.015, abs=0.03)


def test_without_a_response_there_is_no_drop_time_and_no_off_period(rng):
    found = measured(noise(rng, 100), ispc=None).of_channels
    assert found["itpc_drop_s"].mean() < 0.02
    assert found["off_share"].mean() < 0.08
    assert found["late_hf_share"].mean() < 0.08
    assert abs(found["hf_power_db"].mean()) < 0.05


def test_hum_locked_to_the_stimulus_is_no_response(rng):
    found = measured(noise(rng, 10) + 0.4 * np.sin(2 * np.pi * 30 * TIMES_S), ispc=None)
    assert found.of_channels["itpc_drop_s"].mean() < 0.1


def coupled(rng, lags, **options):
    """A 10 Hz source in the late window, at a new phase in each trial, which reaches some of six channels."""
    eeg = noise(rng, 6)
    phases = rng.uniform(0, 2 * np.pi, (N_TRIALS, 1, 1)) + np.array(lags)[:, np.newaxis]
    eeg[:, : len(lags)] += (
        8 * np.sin(2 * np.pi * 10 * TIMES_S + phases) * np.exp(-(((TIMES_S - 0.24) / 0.15) ** 2))
    )
    return measured(eeg, **options).arrays


def test_a_lagged_source_connects_just_its_channels(rng):
    found = coupled(rng, [0, 1.1, 2.1])
    np.testing.assert_array_equal(np.argwhere(np.triu(found["ispc_late"] > 0.3)), [[0, 1], [0, 2], [1, 2]])
    assert found["connected_late"][:3, :3].sum() == 6


def test_a_common_source_without_lag_gives_no_connection(rng):
    found = coupled(rng, [0, 0, np.pi])
    assert not found["ispc_late"][:3, :3].any()
    assert not found["connected_late"][:3, :3].any()


@pytest.mark.parametrize("spread", [0.3, 4])
def test_the_floor_of_the_degree_is_low_however_widely_sources_spread(rng, spread):
    mixing = np.exp(-np.abs(np.subtract.outer(np.arange(16), np.arange(16))) / spread)
    found = measured(mixing @ noise(rng, 16), wavelets={"frequencies": (5, 14)})
    assert np.abs(found.arrays["ispc_late"]).max() < 0.15
    assert found.of_channels["degree_late"].mean() < 0.07
    assert spread > 1 or found.of_channels["degree_late_paper"].mean() > 0.15


def test_pcist_beats_its_shams_only_with_a_response(rng):
    eeg, settings = noise(rng, 8), {"ispc": None, "wavelets": {"step_hz": 10}}
    lenient = {"sliding": None, "min_snr": 1.0, "k": 1}
    silent = measured(eeg, pcist=lenient, **settings).of_recording
    assert min(silent["pcist"], silent["pcist_sham"]) > 0
    assert silent["pcist_p"] > 0.05
    eeg[:, 0] += 50 * np.sin(2 * np.pi * 12 * TIMES_S) * during(0.1, 0.4)
    responding = measured(eeg, **settings).of_recording
    assert (responding["pcist_sham"], responding["pcist_p"]) == (0, 1 / 200)


def brown(rng, n_trials, n_times):
    return signal.lfilter([1], [1, -0.95], rng.normal(size=(n_trials, 8, 200 + n_times)))[..., 200:]


def test_short_trials_give_no_slow_power_and_no_slow_wave(rng):
    times_s = np.arange(-100, 201) / SFREQ_HZ
    facts = replace(FACTS, limits=Limits((-0.5, 1), 80, 90), ringing_s=0.64)
    trials, adapter = Trials(brown(rng, 200, 301), None, list("abcdefgh"), times_s, facts), Adapter("evoked")
    found = measure_recording(trials, FeatureSettings(), adapter, partial(generator, 0)).of_channels
    assert not {"power_delta_db", "lf_peak_db", "slow_rms_uv", "slow_peak_uv"} & set(found)
    assert "short trials" in adapter.notes.unavailable["delta band"]
    assert abs(found["power_alpha_db"].mean()) < 0.1


def test_the_slow_rms_of_noise_equals_its_baseline(rng):
    eeg = brown(rng, 400, len(TIMES_S))
    eeg -= eeg[..., during(-1, 0)].mean(axis=-1, keepdims=True)
    trials, found = Trials(eeg, None, [], TIMES_S, replace(FACTS, offset_window_s=(-1, 0))), Measures([])
    measure_amplitudes(trials, FeatureSettings().amplitude, found, Notes())
    ratio = found.of_channels["slow_rms_uv"].mean() / found.of_channels["slow_baseline_rms_uv"].mean()
    assert ratio == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(("exponent", "taper"), [(0, False), (-1.4, False), (-3.1, True)])
def test_the_spectral_exponent_is_the_planted_slope(rng, exponent, taper):
    frequencies_hz = np.maximum(np.fft.rfftfreq(len(TIMES_S), 1 / SFREQ_HZ), 2)
    eeg = np.fft.irfft(np.fft.rfft(noise(rng, 12)) * frequencies_hz ** (exponent / 2), len(TIMES_S))
    found = measured(eeg, ispc=None, spectrum={"taper": taper}, wavelets={"step_hz": 10})
    assert found.of_recording["spectral_exponent"] == pytest.approx(exponent, abs=0.15)


def test_amplitudes_are_those_of_the_planted_waves(rng):
    slow = -40 * np.exp(-(((TIMES_S - 0.4) / 0.2) ** 2))
    early = 30 * np.cos(np.pi * np.arange(len(TIMES_S))) * during(0, 0.05)
    found = measured(0.1 * noise(rng, 2) + slow + early, ispc=None, wavelets={"step_hz": 10}).of_channels
    assert found["early_rms_uv"] == pytest.approx(30, rel=0.02)
    assert found["slow_peak_uv"] == pytest.approx(40, rel=0.02)
    assert found["slow_latency_s"] == pytest.approx(0.4, abs=0.011)


@pytest.mark.parametrize("gain", [1, 3])
def test_the_whisker_control_sees_a_movement_and_only_that(rng, gain):
    angle = 30 + noise(rng, 1)[:, 0] * np.where(during(-0.05, 0.35), gain, 1)
    found = measured(noise(rng, 1), angle, wavelets={"step_hz": 5}).of_recording
    assert found["whisker_rms_deg"] / found["whisker_baseline_rms_deg"] == pytest.approx(gain, rel=0.06)
    assert found["whisker_power_db"] == pytest.approx(20 * np.log10(gain), abs=0.7)


def test_the_paper_averages_power_as_ratios_and_makes_no_control(rng):
    eeg = noise(rng, 4)
    eeg[..., during(0, 0.28)] *= np.array([0.4, 0.4, 2, 2])[:, np.newaxis]
    found = measured(eeg, None, "paper", power={"familywise": False})
    assert found.of_channels["hf_power_db"] == pytest.approx(20 * np.log10([0.4, 0.4, 2, 2]), abs=0.8)
    assert found.of_recording["hf_power_db"] == pytest.approx(10 * np.log10((0.16 + 4) / 2), abs=0.6)
    np.testing.assert_array_equal(found.of_channels["off_share"], [1, 1, 0, 0])
    np.testing.assert_array_equal(found.of_channels["degree_late"], found.of_channels["degree_late_paper"])
    assert found.controls == []
    assert not {"pcist_p", "gmfp_p"} & set(found.of_recording)


def test_the_papers_degree_finds_lags_whichever_other_bands_are_measured():
    found, alone = (
        coupled(np.random.default_rng(0), [0, 1.1, 2.1], procedure="paper", wavelets=wavelets)
        for wavelets in ({}, {"bands": {}})
    )
    np.testing.assert_array_equal(np.argwhere(np.triu(found["ispc_late"] > 0.3)), [[0, 1], [0, 2], [1, 2]])
    np.testing.assert_array_equal(found["ispc_late"], alone["ispc_late"])


def test_the_papers_slow_rms_is_that_of_its_two_whole_windows():
    wave = np.sin(2 * np.pi * 0.25 * TIMES_S)
    trials, found = Trials(np.tile(wave, (5, 1, 1)), None, [], TIMES_S, FACTS), Measures([])
    measure_amplitudes(trials, FeatureSettings().amplitude, found, Notes(), "paper")
    assert found.of_channels["slow_baseline_rms_uv"] == pytest.approx(0.5**0.5, rel=0.01)
    assert found.of_channels["slow_rms_uv"] == pytest.approx(
        np.mean(wave[during(0, 0.3)] ** 2) ** 0.5, rel=0.01
    )


def test_the_papers_whisker_test_is_over_the_first_trials(rng):
    angle = noise(rng, 1)[:, 0]
    angle[21:, during(0, 0.3)] *= 9
    found = measured(noise(rng, 1), angle, "paper", whisker={"trials": 21}, wavelets={"step_hz": 5})
    after, before = (
        np.mean(found.arrays["whisker_deg"][:, during(*one)] ** 2, 1) ** 0.5
        for one in ((0.001, 0.251), (-0.5, -0.25))
    )
    assert len(after) == 21
    assert found.of_recording["whisker_rms_p"] == pytest.approx(stats.wilcoxon(after, before).pvalue)
    assert abs(found.of_recording["whisker_power_db"]) < 0.1


@pytest.mark.parametrize(
    ("passband_hz", "wavelets_hz", "missing", "kept"),
    [
        ((0, 20), (1, 20), {"spectral_exponent", "hf_power_db"}, {"slow_peak_uv", "itpc_drop_s"}),
        ((4.5, 50), (5, 40), {"slow_peak_uv", "lf_peak_db"}, {"spectral_exponent", "hf_power_db"}),
        ((60, np.inf), None, {"spectral_exponent", "hf_power_db", "itpc_drop_s"}, {"early_rms_uv"}),
    ],
)
def test_what_the_recordings_filters_removed_is_not_measured(rng, passband_hz, wavelets_hz, missing, kept):
    facts = replace(FACTS, limits=replace(FACTS.limits, passband_hz=passband_hz))
    trials, adapter = Trials(noise(rng, 1)[:10], None, ["a"], TIMES_S, facts), Adapter("evoked")
    found = measure_all_but_pcist(trials, FeatureSettings(), adapter, partial(generator, 0), "paper")
    assert (missing | kept) & {*found.of_channels, *found.of_recording} == kept
    assert wavelets_hz == (tuple(found.arrays["frequencies_hz"][[0, -1]]) if "itpc" in found.arrays else None)
    assert any("evoked.spectrum.fit_band" in notice for notice in adapter.notes.notices)


def test_wider_steps_leave_the_maps_and_their_means_as_they_are(rng):
    eeg = noise(rng, 2) * np.clip(1 + 10 * TIMES_S, 1, 4)
    options = {"ispc": None, "power": {"hf_band": (4, 6), "hf_window": (0.1, 0.3)}, "itpc": {"band": (4, 6)}}
    every, few = (
        measured(eeg, wavelets={"frequencies": (4, 6), "time_step": step_s}, **options)
        for step_s in (None, 0.025)
    )
    np.testing.assert_allclose(few.arrays["wavelet_times_s"], every.arrays["wavelet_times_s"][2::5])
    np.testing.assert_allclose(few.arrays["itpc"], every.arrays["itpc"][..., 2::5], atol=1e-4)
    assert few.of_channels["hf_power_db"] == pytest.approx(every.of_channels["hf_power_db"], abs=0.02)


def test_trials_in_a_file_give_the_same_bytes_on_threads_as_in_memory(rng, tmp_path, monkeypatch):
    monkeypatch.setattr(trial_arrays, "_VALUES_AT_ONCE", 100_000)
    monkeypatch.setattr(connectivity, "_VALUES_IN_CACHE", 2_000)
    Trials(noise(rng, 5), None, list("abcde"), TIMES_S, FACTS).save(tmp_path)
    settings = FeatureSettings(wavelets={"step_hz": 8})
    alone = measure_all_but_pcist(Trials.load(tmp_path), settings, Adapter("evoked"), partial(generator, 0))
    with on_threads(3) as scatter:
        shared = measure_all_but_pcist(
            Trials.open(tmp_path), settings, Adapter("evoked"), partial(generator, 0), scatter=scatter
        )
    np.testing.assert_equal(vars(shared), vars(alone))
