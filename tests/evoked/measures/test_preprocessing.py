import mne
import numpy as np
import pytest

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.evoked.measures.preprocessing import clean_trials
from hypnoflow.evoked.plan.selection import Selection
from hypnoflow.evoked.plan.settings import PreprocessSettings
from hypnoflow.evoked.plan.trials import plan_trials
from hypnoflow.io import channel_reads
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal

ONSETS_S = 4.0 * np.arange(3, 23)


@pytest.fixture
def volts(rng):
    return rng.normal(0, 1e-5, (8, 100_000))


def as_raw(volts):
    return mne.io.RawArray(volts.copy(), mne.create_info(list("ABCDEFGH"), 1000.0, "eeg"), verbose="ERROR")


def cleaned(volts, selection=None, more_events=(), **chosen):
    signal = Signal(
        "continuous", as_raw(volts), [*(Event(onset, 0, "stim") for onset in ONSETS_S), *more_events]
    )
    adapter, selection = Adapter("evoked", frozenset(chosen)), selection or Selection()
    plan = plan_trials(signal, None, selection, PreprocessSettings(**chosen), adapter)
    return clean_trials(signal, plan, selection, adapter), " | ".join(adapter.notes.notices)


def test_trials_equal_those_of_the_same_steps_in_mne(volts):
    trials, _ = cleaned(volts, artifact_window=None, epoch=(-1.5, 1.5), reject_sd=None)
    with mne.use_log_level("ERROR"):
        raw = as_raw(volts).set_eeg_reference()
        raw.filter(0.5, 80, method="iir", iir_params={"order": 3, "ftype": "butter", "output": "sos"})
        events = np.column_stack([ONSETS_S * 1000, 0 * ONSETS_S, 1 + 0 * ONSETS_S]).astype(int)
        epochs = mne.Epochs(raw, events, tmin=-1.5, tmax=1.5, baseline=None, preload=True).decimate(2)
        epochs.apply_baseline((-1, -0.002))
    np.testing.assert_allclose(trials.eeg_uv, epochs.get_data() * 1e6, atol=1e-3)


def test_the_stimulus_artefact_is_gone_before_it_can_ring(volts):
    spoilt = volts.copy()
    spoilt[0, (ONSETS_S * 1000).astype(int)[:, np.newaxis] + np.arange(5)] += 5e-3
    np.testing.assert_allclose(cleaned(spoilt)[0].eeg_uv, cleaned(volts)[0].eeg_uv, atol=1e-6)


def test_bad_channels_go_before_the_average_reference(volts):
    volts[1] *= 30
    volts[2] = 1e-3
    trials, notices = cleaned(volts, Selection(bads=("d",)))
    assert trials.channels == list("AEFGH")
    assert "flat: C" in notices
    assert "noisy: B" in notices
    assert trials.eeg_uv.std() < 5


def test_noisy_missing_and_marked_trials_are_dropped(volts):
    volts[:, 19_200:19_800] *= 20
    volts[0, 32_100] = np.nan
    trials, notices = cleaned(volts, more_events=[Event(40.5, 1, "BAD_cough")])
    assert (len(trials.eeg_uv), trials.facts.n_rejected) == (17, 3)
    assert np.isfinite(trials.eeg_uv).all()
    assert "bad span: 1 of 20" in notices


def test_defaults_adapt_to_the_recording(volts):
    trials, notices = cleaned(volts)
    assert (trials.times_s[0], trials.times_s[-1], trials.sfreq_hz) == (-2, 2, 500)
    assert "evoked.epoch" in notices
    assert "evoked.trials" in notices


@pytest.mark.parametrize(
    "chosen", [{"trials": 90}, {"epoch": (-5, 5)}, {"bandpass": (1, 300)}, {"resample": 2000}]
)
def test_the_same_values_are_refused_when_the_user_set_them(volts, chosen):
    with pytest.raises(InputError, match=f"evoked.{next(iter(chosen))}"):
        cleaned(volts, **chosen)


def test_a_span_takes_only_its_own_stimuli(volts):
    assert len(cleaned(volts, Selection(start_s=30, stop_s=62.5), reject_sd=None)[0].eeg_uv) == 8
    with pytest.raises(ExcludedError, match="min_trials"):
        cleaned(volts, Selection(start_s=30, stop_s=40))


def test_the_strongest_responder_is_no_noisy_channel(volts):
    for onset in (ONSETS_S * 1000).astype(int):
        volts[2, onset : onset + 400] += 1e-3 * np.hanning(400) * np.sin(np.arange(400) / 50)
    assert "C" in cleaned(volts)[0].channels


@pytest.mark.parametrize("channels", [slice(None), slice(1)])
def test_a_muscle_burst_after_the_stimulus_rejects_its_trial(volts, rng, channels):
    volts[channels, 20_030:20_200] *= 5
    assert cleaned(volts)[0].facts.n_rejected == 1
    assert cleaned(volts, reject_on="baseline")[0].facts.n_rejected == 0


def test_pulses_with_another_label_are_bridged_too(volts):
    others, spoilt = [Event(onset - 1, 0, "other site") for onset in ONSETS_S], volts.copy()
    spoilt[0, (ONSETS_S * 1000).astype(int) - 999] += 5e-3
    trials, notices = cleaned(spoilt, more_events=others, event="stim")
    np.testing.assert_allclose(trials.eeg_uv, cleaned(volts, more_events=others, event="stim")[0].eeg_uv)
    assert "other site" in notices


def test_the_ticks_of_a_clock_are_not_bridged(volts):
    frames = [Event(onset, 0, "frame") for onset in np.arange(0, 99, 0.04)]
    trials, notices = cleaned(volts, more_events=frames, event="stim")
    np.testing.assert_array_equal(trials.eeg_uv, cleaned(volts)[0].eeg_uv)
    assert "too dense to bridge: frame" in notices


def test_the_paper_rejects_a_trial_for_the_baseline_of_one_channel(volts):
    volts[0] *= 0.2
    volts[0, 19_200:19_800] *= 3
    volts[:, 28_030:28_200] *= 5
    options = {"reference": None, "reject_sd": 3.5}
    assert cleaned(volts, reject_on="baseline", **options)[0].facts.n_rejected == 0
    every, kept = (
        cleaned(volts, reject_on="channel_baselines", **options | {"reject_sd": sd})[0] for sd in (None, 3.5)
    )
    np.testing.assert_array_equal(kept.eeg_uv, np.delete(every.eeg_uv, 2, axis=0))


def test_other_events_can_be_left_unbridged(volts):
    presses = [Event(onset + 0.4, 0, "press") for onset in ONSETS_S]
    trials, notices = cleaned(volts, more_events=presses, event="stim", pulse_events=False)
    np.testing.assert_array_equal(trials.eeg_uv, cleaned(volts)[0].eeg_uv)
    assert "not bridged" in notices


@pytest.mark.parametrize("value", [0, 3.2767, np.nan])
def test_dead_channels_cost_nothing_but_themselves(volts, value):
    expected, _ = cleaned(volts, Selection(bads=tuple("ABCDEFG")))
    volts[:7] = value
    trials, notices = cleaned(volts)
    np.testing.assert_array_equal(trials.eeg_uv, expected.eeg_uv)
    assert ": A, B, C, D, E, F, G" in notices
    volts[7] = value
    with pytest.raises(ExcludedError, match=r"H \((flat|missing)\)"):
        cleaned(volts)


def test_a_channel_that_dies_takes_its_trials_unless_too_few_would_be_left(volts):
    volts[2, 66_000:] = 1e-5
    trials, notices = cleaned(volts, reject_sd=None)
    assert trials.eeg_uv.shape[:2] == (14, 8)
    assert "a flat channel: 6 of 20, in C" in notices
    assert cleaned(volts, reject_sd=None, min_trials=15)[0].eeg_uv.shape[:2] == (20, 7)


def test_an_average_loses_its_dead_channels(volts):
    volts[0], volts[1, 5] = 0, np.nan
    signal = Signal("average", mne.EvokedArray(volts[:, :2000], as_raw(volts).info, tmin=-1))
    plan = plan_trials(signal, None, Selection(), PreprocessSettings(), adapter := Adapter("evoked"))
    assert clean_trials(signal, plan, Selection(), adapter).facts.bad_channels == ["A", "B"]


def test_a_recording_that_is_filtered_in_pieces_gives_the_trials_of_the_whole(volts, monkeypatch):
    volts = volts + 0.01 * np.linspace(1, 2, volts.shape[1]) * np.arange(8)[:, np.newaxis]
    volts[2, 40_100:40_200] = np.nan
    chosen = {"bandpass": (2, 80), "line_hz": 50, "notch_width_hz": 2, "resample": 300}
    whole, _ = cleaned(volts, Selection(start_s=5), **chosen)
    small = {
        "_PIECE_SAMPLES": 1,
        "_MARGINS_IN_PIECE": 4,
        "_VALUES_AT_ONCE": 50_000,
        "_MOST_SET_ASIDE": 99_000,
    }
    for name, value in small.items():
        monkeypatch.setattr(channel_reads, name, value)
    pieced, _ = cleaned(volts, Selection(start_s=5), **chosen)
    assert 0 < np.abs(pieced.eeg_uv - whole.eeg_uv).max() < 1e-5
