"""Trigger channels give each pulse once, under its own code."""

import edfio
import mne
import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.triggers import is_analogue
from tests.formats import MARKERS, NAMES, ONSETS_S, UV
from tests.io.test_readers import ingested, onsets_s


def with_triggers(folder, **traces):
    info = mne.create_info([*NAMES, *traces], 200, ["eeg"] * 4 + ["stim"] * len(traces))
    mne.io.RawArray([*(1e-6 * UV), *traces.values()], info, verbose="ERROR").save(
        folder / "a_raw.fif", verbose="ERROR"
    )
    return ingested(folder / "a_raw.fif", folder)


def test_a_code_on_two_trigger_channels_is_ambiguous_and_one_on_a_single_channel_is_not(tmp_path):
    signal = with_triggers(tmp_path, STI1=MARKERS, STI2=np.roll(MARKERS, 50) + 2 * np.roll(MARKERS, 99))
    with pytest.raises(InputError, match="'1' is ambiguous; name one of: STI1/1, STI2/1"):
        signal.events_with(None, ["1"])
    assert label_counts(signal.events_with(None, ["STI1/1", "2"])) == "2 (7), STI1/1 (7), STI2/1 (7)"


@pytest.mark.parametrize("second_ends", [8, 15])
def test_codes_that_overlap_in_time_are_each_counted_once(tmp_path, second_ends):
    trace = np.convolve(MARKERS, np.ones(10))[: len(MARKERS)]
    trace += 2 * np.convolve(MARKERS, np.arange(second_ends) >= 5)[: len(MARKERS)]
    signal = with_triggers(tmp_path, STI=trace)
    assert label_counts(signal.events) == "1 (7), 2 (7)"
    assert onsets_s(signal, "2") == pytest.approx(ONSETS_S + 5 / 200)


def test_a_bdf_loses_its_status_bits_and_its_idle_level_and_marks_its_pause(tmp_path):
    status = 65280 + 3 * MARKERS + (1 << 20)
    status[:200] += 1 << 16
    status[2000:2200] += 1 << 16
    limits = (-(2**23), 2**23 - 1)
    signals = [
        edfio.BdfSignal(row, 200, label=name, physical_dimension="uV")
        for name, row in zip(NAMES, UV, strict=True)
    ]
    signals.append(edfio.BdfSignal(status.astype(float), 200, label="Status", physical_range=limits))
    edfio.Bdf(signals).write(tmp_path / "a.bdf")
    signal = ingested(tmp_path / "a.bdf", tmp_path)
    assert (label_counts(signal.events), onsets_s(signal, "bad_gap")) == ("3 (7), bad_gap (1)", [10])


@pytest.mark.parametrize("spread", [1, 30, 3000])
def test_an_analogue_channel_named_trigger_gives_a_notice_and_no_events(tmp_path, rng, spread):
    rows = dict(zip([*NAMES, "Trigger"], [*UV, rng.normal(0, spread, UV.shape[1])], strict=True))
    signals = [edfio.EdfSignal(row, 200, label=name, physical_dimension="uV") for name, row in rows.items()]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    pd.DataFrame(rows).to_csv(tmp_path / "a.csv")
    for name in ("a.edf", "a.csv"):
        signal = open_signal(tmp_path / name, ReadSettings(sfreq=200))
        assert (signal.events, signal.brain_channels) == ([], NAMES)
        assert any("varies like a measured signal" in notice for notice in signal.notices)
    signal = open_signal(tmp_path / "a.edf", ReadSettings(types={"Trigger": "misc"}))
    np.testing.assert_allclose(1e6 * signal.data.get_data("Trigger")[0], rows["Trigger"], atol=spread / 1000)


def test_fast_codes_are_not_taken_for_an_analogue_signal(rng):
    samples = np.arange(5000)
    assert not is_analogue(np.where(samples % 5, 0, rng.integers(1, 255, 5000)), 250)
    assert not is_analogue(samples // 4 % 2 + 2 * (samples // 6 % 2), 250)
    assert not is_analogue(samples // 25, 250)


def test_any_edf_channel_can_be_named_as_the_trigger(tmp_path):
    signals = [
        edfio.EdfSignal(row, 200, label=name, physical_dimension="uV", physical_range=(-32_768, 32_767))
        for name, row in {"C3": UV[0], "DC1": 7.0 * MARKERS}.items()
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    assert label_counts(ingested(tmp_path / "a.edf", tmp_path, types={"DC1": "stim"}).events) == "7 (7)"
