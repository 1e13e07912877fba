"""ICA on a real recording, with its own blinks and with planted sources."""

import mne
import numpy as np
import pytest
from scipy import signal as scipy_signal

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.study.cleaning import Decision

POSTERIOR = ["PO7", "PO3", "POz", "PO4", "PO8", "O1", "Oz", "O2"]
QUICK = {"n_components": 15}


def band(volts, low_hz, high_hz):
    return mne.filter.filter_data(volts, 128, low_hz, high_hz, verbose="ERROR")


def average_around(volts, samples, before, after):
    kept = samples[(samples >= before) & (samples < volts.shape[-1] - after)]
    mean = np.mean([volts[..., one - before : one + after] for one in kept], axis=0)
    return mean - mean[..., : before // 2].mean(axis=-1, keepdims=True)


def kinds_removed(found):
    return [row["kind"] for row in found.removal.rows if row["remove"]]


def with_source(signal, source, weights, **witnesses):
    """Add a source to the EEG channels by these weights, and further channels of the types that name them."""
    raw = signal.data.copy().apply_function(
        lambda volts: volts + np.outer(weights, source), "eeg", channel_wise=False
    )
    for kind, volts in witnesses.items():
        info = mne.create_info([kind.upper()], 128, kind)
        raw.add_channels([mne.io.RawArray([volts], info, verbose="ERROR")], force_update_info=True)
    return Signal("continuous", raw)


@pytest.mark.parametrize("label", ["EEG {name}-Ref", "E{number}"])
def test_the_front_stands_in_for_a_flat_eog_by_its_labels_or_its_place(visual, cleaned, label):
    visual.data.apply_function(lambda volts: 0 * volts + 1e-4, "eog")
    names = {
        name: label.format(name=name, number=number) for number, name in enumerate(visual.brain_channels)
    }
    visual.data.rename_channels(names)
    _, found = cleaned(visual, ica=QUICK, notes=(notes := Notes()))
    assert [row["peak_channel"] for row in found.removal.rows if row["remove"]] == [names["FPz"]]
    assert "EOG1, which is flat" in notes.notices[0]


@pytest.mark.parametrize("has_eog", [True, False])
def test_blinks_go_and_the_visual_response_stays(visual, cleaned, has_eog):
    if not has_eog:
        visual.data.drop_channels(["EOG1", "EOG2"])
    after, found = cleaned(visual, ica={})
    assert kinds_removed(found) == ["eye"]
    front = [band(one.data.get_data("FPz")[0], 1, 10) for one in (visual, after)]
    blinks = scipy_signal.find_peaks(front[0], height=100e-6, distance=64)[0]
    assert len(blinks) >= 10
    recorded, left = (np.ptp(average_around(one, blinks, 64, 64)) for one in front)
    assert left < 0.2 * recorded
    stimuli = np.array([round(128 * one.onset_s) for one in visual.events if one.label == "square"])
    responses = [average_around(one.data.get_data(POSTERIOR), stimuli, 26, 77) for one in (visual, after)]
    assert min(np.corrcoef(*pair)[0, 1] for pair in zip(*responses, strict=True)) > 0.95


def test_nothing_is_removed_if_the_eog_is_of_another_time(visual, cleaned):
    visual.data.apply_function(lambda volts: np.roll(volts, 9000), "eog")
    after, found = cleaned(visual, ica=QUICK, notes=(notes := Notes()))
    assert kinds_removed(found) == []
    assert "look like blinks are kept" in notes.notices[-1]
    np.testing.assert_array_equal(after.data.get_data(), visual.data.get_data())


def test_a_real_heartbeat_is_removed(visual, cleaned, shared, rng):
    ecg = open_signal(next((shared / "data/ecg-respiration").glob("*.hea")), ReadSettings())
    times_s = visual.data.times
    beats = np.interp(times_s, ecg.data.times, ecg.data.get_data("MCL1")[0])
    beats = band(beats, 1, None) / beats.std()
    weights = 8e-6 * np.linspace(-1, 1, 30)
    spoilt = with_source(visual, beats, weights, ecg=1e-3 * (beats + rng.normal(0, 0.1, len(beats))))
    after, found = cleaned(spoilt, ica={"eye_r": None})
    assert kinds_removed(found) == ["heart"]
    left = band(after.data.get_data("eeg"), 1, None) @ beats / (beats @ beats)
    assert np.linalg.norm(left) < 0.2 * np.linalg.norm(weights)


def test_frontal_bursts_that_reach_the_eog_are_kept(visual, cleaned, rng):
    bursts = band(rng.normal(size=visual.data.n_times), 1, 8) * (visual.data.times % 10 < 1)
    bursts *= 60e-6 / bursts.std()
    weights = [{"Fz": 1, "F3": 0.8, "F4": 0.8, "FPz": 0.7}.get(name, 0.1) for name in visual.brain_channels]
    visual.data.apply_function(lambda volts: volts + 0.5 * bursts, "eog")
    _, found = cleaned(with_source(visual, bursts, weights), ica=QUICK, notes=(notes := Notes()))
    assert "pass eye_r are kept" in notes.notices[-1]
    largest = found.removal.rows[0]
    assert (largest["peak_channel"], largest["remove"]) == ("Fz", False)
    assert largest["eye_r"] > 0.5


def test_the_user_overrules_the_fit_that_they_saw_and_no_other(visual, cleaned):
    _, first = cleaned(visual, ica=QUICK)
    (eye,), fit = np.flatnonzero(first.removal.removed), first.removal.rows[0]["fit"]
    decisions = [Decision(eye, False, fit), Decision(14, True, fit)]
    _, second = cleaned(visual, ica=QUICK, decisions=decisions)
    np.testing.assert_array_equal(second.removal.found.maps, first.removal.found.maps)
    assert np.flatnonzero(second.removal.removed).tolist() == [14]
    for change in ({"seed": 1}, {"row": {"bads": ("Cz",)}}, {"row": {"stop_s": 100}}):
        with pytest.raises(InputError, match="was decided for the fit"):
            cleaned(visual, ica=QUICK, decisions=decisions, **change)


def test_an_average_reference_costs_a_component_and_a_short_recording_is_left_alone(visual, cleaned):
    visual.data.pick(visual.brain_channels[:8]).set_eeg_reference(verbose="ERROR")
    assert len(cleaned(visual, ica={})[1].removal.rows) == 7
    notes = Notes()
    assert cleaned(visual, ica={}, row={"stop_s": 0.9}, notes=notes)[1].removal is None
    assert "ICA cannot be fitted" in notes.notices[-1]
