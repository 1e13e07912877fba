"""Interpolation and references, against MNE's on the same samples and against closed forms."""

import mne
import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Notes
from hypnoflow.io.signal import Signal


def shafts(rng, names=("LA1", "LA2", "LA3", "LA4", "LH1", "LH2", "LH4", "ECG")):
    info = mne.create_info(list(names), 100, ["ecg" if name == "ECG" else "seeg" for name in names])
    return mne.io.RawArray(rng.normal(0, 2e-5, (len(names), 2000)), info, verbose="ERROR")


def test_an_interpolated_channel_is_like_the_true_one_and_like_that_of_mne(visual, cleaned, rng):
    true = visual.data.get_data("CP1")[0]
    visual.data.apply_function(lambda volts: rng.normal(0, 1e-3, volts.shape), "CP1")
    after, found = cleaned(visual, interpolate=True, montage="standard_1005")
    assert (found.faults, after.bad_channels(["cp1"])) == ({"CP1": "noisy"}, [])
    assert np.corrcoef(after.data.get_data("CP1")[0], true)[0, 1] > 0.95
    theirs = visual.data.set_montage("colin27_1005", match_case=False, verbose="ERROR")
    theirs.info["bads"] = ["CP1"]
    np.testing.assert_allclose(
        after.data.get_data(), theirs.interpolate_bads(verbose="ERROR").get_data(), atol=0.02 * true.std()
    )


def test_a_sound_recording_has_no_bad_channel_and_a_ruined_one_is_not_invented(visual, cleaned):
    assert cleaned(visual, interpolate=True)[1].faults == {}
    bads, notes = visual.brain_channels[:10], Notes()
    assert cleaned(visual, interpolate=True, row={"bads": bads}, notes=notes)[0].bad_channels([]) == bads
    assert notes.notices == ["no channel is interpolated, as 10 of 30 are bad"]


def test_the_scalp_laplacian_is_that_of_mne_per_square_centimetre(visual, cleaned):
    after, _ = cleaned(visual, reference="laplacian")
    theirs = (
        mne.preprocessing.compute_current_source_density(visual.data, verbose="ERROR").get_data("csd") / 1e4
    )
    np.testing.assert_allclose(after.data.get_data("eeg"), theirs, atol=0.05 * theirs.std())
    assert not after.is_potential


def test_the_double_banana_takes_old_names_too(rng, cleaned):
    raw = shafts(rng, ["Fp1", "F7", "T3", "C3", "C4", "Fz", "Cz"])
    raw.set_channel_types(dict.fromkeys(raw.ch_names, "eeg"))
    after, _ = cleaned(raw, reference="bipolar")
    theirs = mne.set_bipolar_reference(raw, ["Fp1", "F7", "Fz"], ["F7", "T3", "Cz"], verbose="ERROR")
    assert after.channels == ["Fp1-F7", "F7-T3", "Fz-Cz"]
    np.testing.assert_allclose(after.data.get_data(), theirs.get_data(after.channels), atol=1e-18)


def as_eeg(rng, names):
    return shafts(rng, names).set_channel_types(dict.fromkeys(names, "eeg"), verbose="ERROR")


@pytest.mark.parametrize("label", ["EEG {}-REF", "{}.", "POL {}", "{}-Cz"])
def test_clinical_labels_get_the_pairs_and_the_laplacian_of_plain_ones(cleaned, label):
    names = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T3", "C3", "C4", "T4", "T5", "P3", "T6", "O1", "O2"]
    for settings in ({"reference": "bipolar"}, {"reference": "laplacian", "montage": "standard_1020"}):
        plain, clinical = (
            cleaned(as_eeg(np.random.default_rng(0), own), **settings)[0]
            for own in (names, [label.format(name) for name in names])
        )
        np.testing.assert_array_equal(clinical.data.get_data(), plain.data.get_data())
        assert settings["reference"] == "laplacian" or clinical.channels == plain.channels


@pytest.mark.parametrize(
    ("names", "pairs"),
    [
        ("F3 F4 C3 C4 O1 O2 M1 M2", "F3-C3 F4-C4"),
        ("F3-M2 C3-M2 F4-M1 C4-M2", "F3-C3"),
        ("LA1 LA2 LA3 LA4 C1 C2 C3 C4 Fz Cz O1 O2", "LA1-LA2 LA2-LA3 LA3-LA4 C1-C2 C2-C3 C3-C4"),
        ("LA01-Ref LA02-Ref", "LA01-LA02"),
    ],
)
def test_only_contacts_are_paired_by_their_numbers(rng, cleaned, names, pairs):
    assert cleaned(as_eeg(rng, names.split()), reference="bipolar")[0].channels == pairs.split()


def test_a_numbered_cap_is_not_paired(rng, cleaned):
    with pytest.raises(InputError, match=r"clean\.pairs"):
        cleaned(as_eeg(rng, [f"E{number}" for number in range(1, 33)]), reference="bipolar")


def test_the_average_is_that_of_mne_and_keeps_scalp_and_shafts_apart(rng, cleaned):
    raw = as_eeg(rng, ["F3", "F4", "Cz", "Pz", "LA1", "LA2", "LA3", "LA4"])
    after, _ = cleaned(raw, reference="average", row={"bads": ("F4",)})
    for names in (["F3", "Cz", "Pz"], raw.ch_names[4:]):
        theirs = raw.copy().pick(names).set_eeg_reference(verbose="ERROR")
        np.testing.assert_allclose(after.data.get_data(names), theirs.get_data(), atol=1e-18)
    with pytest.raises(InputError, match="lone channel"):
        cleaned(as_eeg(rng, ["Fz"]), reference="average")


def test_pairs_stay_on_their_shaft_and_a_bad_contact_spoils_its_own(rng, cleaned):
    after, _ = cleaned(shafts(rng), reference="bipolar", row={"bads": ("LA4",)})
    assert after.channels == ["LA1-LA2", "LA2-LA3", "LA3-LA4", "LH1-LH2", "ECG"]
    assert (after.bad_channels(["LA4"]), after.contacts["LH1-LH2"]) == (["LA3-LA4"], ("LH1", "LH2"))


def test_a_shaft_laplacian_removes_a_gradient_and_keeps_a_curvature(rng, cleaned):
    raw, depth = shafts(rng, ["A1", "A2", "A3", "A4"]), np.arange(4)[:, np.newaxis]
    level, slope, curve, _ = raw.get_data()
    raw = mne.io.RawArray(level + slope * depth + curve * depth**2, raw.info, verbose="ERROR")
    after, _ = cleaned(raw, reference="laplacian", noisy_z=None)
    np.testing.assert_allclose(after.data.get_data(), [-curve, -curve], atol=1e-15)


def test_mixing_hides_neither_a_dropout_nor_a_missing_sample(rng, cleaned):
    volts = (raw := shafts(rng)).get_data()
    volts[0, 500:700], volts[4, 1000] = 3e-5, np.nan
    after, found = cleaned(mne.io.RawArray(volts, raw.info, verbose="ERROR"), reference="bipolar")
    ((onset_s, duration_s, label),) = found.dropouts
    assert (onset_s, duration_s, label) == (
        pytest.approx(5, abs=0.011),
        pytest.approx(2, abs=0.011),
        "bad_dropout",
    )
    assert np.argwhere(np.isnan(after.data.get_data())).tolist() == [[3, 1000]]


@pytest.mark.parametrize("kind", ["epochs", "average"])
def test_epochs_and_averages_are_referenced_too(rng, cleaned, kind):
    epochs = mne.make_fixed_length_epochs(shafts(rng), 2, preload=True, verbose="ERROR").shift_time(-0.5)
    data = epochs if kind == "epochs" else epochs.average("all")
    after, _ = cleaned(Signal(kind, data), reference="bipolar", pairs=[["la3", "LH1"]])
    np.testing.assert_allclose(after.data.get_data("LA3-LH1"), data.get_data("LA3") - data.get_data("LH1"))
    np.testing.assert_allclose(after.data.times, data.times)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"interpolate": True}, "none has a position"),
        ({"reference": "bipolar"}, "tell no neighbours"),
        ({"reference": "bipolar", "pairs": [["left", "rigth"]]}, "did you mean 'right'"),
        ({"ica": {}}, "needs 4 brain channels"),
        ({"montage": "standard_1020"}, "has none of the channels"),
        ({"montage": "biosemi65"}, "did you mean 'biosemi6"),
    ],
)
def test_what_a_recording_cannot_support_is_refused(rng, cleaned, settings, cause):
    with pytest.raises(InputError, match=cause):
        cleaned(shafts(rng, ["left", "right"]), **settings)
