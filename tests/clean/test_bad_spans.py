"""Planted artefacts are marked, each by its rule, and the brain's own large waves are not."""

import mne
import numpy as np
import pandas as pd
import pytest
from pymatreader import read_mat

from hypnoflow.clean.figures import drawings
from hypnoflow.clean.recording import SheetRow
from hypnoflow.clean.steps import learn, tables
from hypnoflow.clean.summary import summarise
from hypnoflow.core.notes import Notes
from hypnoflow.dsp.filters import butterworth
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.ingested import load_signal, save_signal
from hypnoflow.io.signal import Signal
from hypnoflow.io.tables import IDENTIFIERS, read_table
from hypnoflow.study.cleaning import RecordingCleanSettings


def recording(traces_uv, sfreq_hz=250, names=None, kind="eeg"):
    traces_uv = np.atleast_2d(traces_uv)
    info = mne.create_info(names or [f"ch{row}x" for row in range(len(traces_uv))], sfreq_hz, kind)
    return Signal("continuous", mne.io.RawArray(1e-6 * traces_uv, info, verbose="ERROR"))


def waking(rng, n_channels=1, seconds=100, sfreq_hz=250):
    """Return 1/f noise of 10 µV, which ends at 100 Hz."""
    hz = np.fft.rfftfreq(seconds * sfreq_hz, 1 / sfreq_hz)
    sizes = (hz < 100) / np.sqrt(hz + 1)
    noise = np.fft.irfft(sizes * np.fft.rfft(rng.normal(size=(n_channels, seconds * sfreq_hz))))
    return 10 * noise / noise.std()


def planted(rule, rng, times_s, at_s=50.2):
    since_s = times_s - at_s
    noise = butterworth(rng.normal(size=len(times_s)), 1 / times_s[1], 20, min(100, 0.45 / times_s[1]), 4)
    noise *= (np.abs(since_s) < 1) / noise.std()
    return {
        "blink": 150 * np.exp(-((since_s / 0.1) ** 2)),
        "amplitude": 1500 * np.exp(-((since_s / 0.3) ** 2)),
        "muscle": 30 * noise,
        "cautery": 200 * rng.normal(size=len(times_s)) * (np.abs(since_s) < 1),
        "jump": 200 * (since_s > 0) * np.exp(-np.abs(since_s) / 0.2),
    }[rule]


@pytest.fixture
def marked(cleaned):
    return lambda signal, artefacts=None, **more: cleaned(signal, artefacts=artefacts or {}, **more)[1]


def is_clear(cleaning, start_s, stop_s):
    return clear_of_bad_spans(cleaning.bad_spans, np.array([start_s]), np.array([stop_s])).item()


@pytest.mark.parametrize("sfreq_hz", [125, 250, 1000])
@pytest.mark.parametrize("rule", ["blink", "amplitude", "muscle", "cautery", "jump"])
def test_each_artefact_is_marked_by_its_rule_at_any_rate(marked, rng, rule, sfreq_hz):
    trace = waking(rng, sfreq_hz=sfreq_hz)[0]
    trace += planted(rule, rng, np.arange(len(trace)) / sfreq_hz)
    (span,) = marked(recording(trace, sfreq_hz), row={"start_s": 13}).marking.spans
    assert span.rule == rule
    assert 47 < span.onset_s < 50 < 50.4 < span.onset_s + span.duration_s < 53


def test_a_rule_can_be_switched_off(marked, rng):
    trace = waking(rng)[0] + planted("blink", rng, np.arange(25_000) / 250)
    assert marked(recording(trace), {"blink_ratio": None}).bad_spans == []
    assert marked(recording(trace, kind="seeg")).bad_spans == []


@pytest.mark.parametrize("gain", [0.1, 1, 100])
def test_noise_mains_and_an_offset_are_no_artefacts_at_any_scale(marked, rng, gain):
    times_s = np.arange(25_000) / 250
    mains = 40 * np.sin(2 * np.pi * 50 * times_s) * np.sin(np.pi * times_s / 100) ** 2
    traces = np.vstack([waking(rng, 2) + mains + 5000, rng.normal(0, 10, 25_000)])
    cleaning = marked(recording(gain * traces))
    assert (cleaning.bad_spans, cleaning.faults) == ([], {})


@pytest.mark.parametrize("suppressed_uv", [1, 4])
def test_rare_large_bursts_are_kept(marked, rng, suppressed_uv):
    times_s = np.arange(25_000) / 250
    waves = 200 * np.sin(2 * np.pi * 1.5 * times_s) + 60 * np.sin(2 * np.pi * 10 * times_s)
    envelope = np.sin(np.pi * np.minimum(times_s % 20, 3) / 3)
    assert marked(recording(envelope * waves + rng.normal(0, suppressed_uv, 25_000))).bad_spans == []


def test_cautery_is_marked_however_long_it_lasts(marked, rng):
    trace = waking(rng, seconds=300)[0]
    trace[25_000:50_000] += rng.normal(0, 150, 25_000)
    (span,) = marked(recording(trace)).marking.spans
    assert (span.onset_s, span.duration_s) == pytest.approx((100, 100), abs=2)


def test_a_saturated_amplifier_is_marked_and_a_wave_that_touches_its_rail_is_not(marked, rng):
    since_s = np.arange(25_000)[:, None] / 250 - [30, 70]
    waves = (np.exp(-(since_s**2)) * np.cos(2 * np.pi * since_s)) @ [105, 400]
    trace = np.clip(waves + waking(rng)[0], -100, 100).round()
    (span,) = marked(recording(trace), {"blink_ratio": None}).marking.spans
    assert (span.rule, span.onset_s) == ("amplitude", pytest.approx(69, abs=1))


def test_a_stimulus_is_no_jump(marked, rng):
    trace = waking(rng)[0]
    trace[1000::2500] = 3000
    signal = recording(trace)
    assert len(marked(signal).bad_spans) == 10
    signal.events = [Event(4.0 + 10 * index, 0, "stim") for index in range(10)]
    assert marked(signal).bad_spans == []


@pytest.mark.parametrize("n_channels", [2, 6])
@pytest.mark.parametrize("fault", ["pops", "dead", "dies", "missing"])
def test_one_bad_channel_costs_no_time(marked, rng, n_channels, fault):
    traces = waking(rng, n_channels) + planted("cautery", rng, np.arange(25_000) / 250)
    place = {"pops": slice(500, None, 2000), "dies": slice(15_000, None)}.get(fault, slice(None))
    traces[1, place] = np.nan if fault == "missing" else 400
    cleaning = marked(recording(traces))
    assert cleaning.mixing.bads == ["ch1x"]
    assert [(span.rule, span.n_affected) for span in cleaning.marking.spans] == [("cautery", n_channels - 1)]


def test_blinks_do_not_make_a_frontal_channel_bad(marked, rng):
    traces, notes = waking(rng, 4), Notes()
    traces[0] += sum(planted("blink", rng, np.arange(25_000) / 250, at_s) for at_s in range(5, 100, 10))
    cleaning = marked(recording(traces, names=["EEG Fp1-Ref", "C3", "P3", "O1"]), notes=notes)
    assert (cleaning.faults, len(cleaning.bad_spans)) == ({}, 10)
    assert any("clean.ica" in notice for notice in notes.notices)


def test_any_recording_gives_spans_within_its_row_that_add_up_and_can_be_drawn(marked, rng):
    for index in range(25):
        sfreq_hz, n_channels = rng.choice([10, 64, 100, 127.3, 512]), rng.integers(1, 4)
        traces = 5 * rng.standard_cauchy((n_channels, int(10 ** rng.uniform(0.4, 3.8))))
        traces[0, rng.integers(traces.shape[1]) :] = rng.choice([0, np.nan, np.inf])
        record = summarise(marked(recording(traces, sfreq_hz), {"margin": rng.choice([0, 0.5, 5])}))
        edges_s = np.cumsum([[one["onset_s"], one["duration_s"]] for one in record.spans] or [[0]], axis=1)
        total_s = traces.shape[1] / sfreq_hz
        assert (np.diff(np.r_[0, edges_s.ravel(), total_s]) > -1e-9).all()
        assert record.summary["marked_share"] == pytest.approx(np.ptp(edges_s, axis=1).sum() / total_s)
        if index < 2:
            assert drawings(record)[0].draw(record).axes


def test_the_steps_hand_the_spans_to_the_analyses_and_to_the_tables(tmp_path, rng):
    trace = waking(rng)[0] + planted("cautery", rng, np.arange(25_000) / 250)
    with mne.use_log_level("ERROR"):
        save_signal(recording(trace), tmp_path / "raw")
    settings, row, folder = RecordingCleanSettings(artefacts={}), SheetRow(tmp_path), tmp_path / "clean"
    learn.run(ingested=tmp_path / "raw", row=row, settings=settings, decisions=[], seed=0, folder=folder)
    files = {name: tmp_path / f"{name}.tsv" for name in ("recordings", "components", "spans")}
    tables.run(cleaned=[folder], labels=[dict.fromkeys(IDENTIFIERS, "a")], simulated=False, **files)
    signal, span = load_signal(folder), read_table(files["spans"]).iloc[0]
    assert signal.is_searched
    assert signal.events_with([]) == [Event(span["onset_s"], span["duration_s"], "bad_cautery")]
    assert read_table(files["recordings"])["cautery_s"].item() == span["duration_s"]


def test_real_cautery_is_marked_and_real_bursts_are_kept(marked, shared):
    def surgery(number, at_s):
        eeg_uv = read_mat(shared / f"data/surgery-cohort/case{number}.mat")["EEG"]
        return marked(recording(eeg_uv, 125), row={"start_s": at_s - 600, "stop_s": at_s + 600})

    cautery = surgery(12, 8035)
    assert not any(is_clear(cautery, at_s, at_s + 0.1) for at_s in np.arange(8034.5, 8039, 0.5))
    assert is_clear(surgery(21, 6895), 6860, 6940)


def test_real_slow_wave_sleep_is_kept(marked, shared):
    cleaning = marked(recording(pd.read_csv(shared / "data/sleep-eeg/segment_data.csv", header=None)[0], 100))
    assert is_clear(cleaning, 1900, 2640)


def test_real_blinks_cost_no_time_once_ica_has_removed_them(marked, visual):
    before, after = (
        marked(visual, ica=ica, row={"start_s": 140}).marking.spans for ica in (None, {"n_components": 6})
    )
    assert sum(span.is_blink for span in before) >= 4
    assert sum(span.is_blink for span in after) <= 1
