import string

import mne
import pytest

from hypnoflow.io import labels
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import channel_types

TEN_TWENTY = ["Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "T3", "C3", "Cz", "C4", "T4"]
TEN_TWENTY += ["T5", "P3", "Pz", "P4", "T6", "O1", "O2"]
FP1 = "Fp1|FP1|Fp1.| fp1  |EEG Fp1|EEG FP1-REF|EEG Fp1-Ref|EEG FP1-LE|EEG.Fp1|EEG_Fp1|EEGFp1|POL Fp1|RAW_Fp1"
FP1 += "|Fp1-AVG|Fp1-A1|Fp1:M2|Fp1/A2|Fp1A2|Fp1 - Ref|Fp1_Ref|Fp1-G2|Fp1-A1A2|Fp1 (uV)"
FP1 += "|Ch1_Fp1|Fp1 EEG|Fp1-Nose|Fp1-AV12|EEG L1(Fp1)|Fp1\0\0|Fp1–M2"


def shaft(name, length=8):
    return [f"{name}{number}" for number in range(1, length + 1)]


def types_of(names, **settings):
    return channel_types(names, ["eeg"] * len(names), ReadSettings(**settings), [])


@pytest.mark.parametrize("text", FP1.split("|"))
def test_an_electrode_is_known_whatever_surrounds_it(text):
    assert (labels.scalp_electrode(text), labels.read_label(text).type) == ("Fp1", "eeg")
    assert labels.find_channel("Fp1", ["EEG Fp2-Ref", text, "ECG"]) == text


def test_every_electrode_of_mne_is_known_and_none_is_taken_for_a_contact():
    names = mne.channels.make_standard_montage("colin27_1005").ch_names
    known = labels.scalp_electrodes(f"EEG {name.upper()}-REF" for name in names)
    newer = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
    assert list(known.values()) == [newer.get(name, name) for name in names]
    assert not labels.shaft_contacts(names)


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("eog", "VEO|HEO|VEOG|EOG ROC-LOC|Lefteye|EEG ROC-REF|E1-M2|E2:M1|LEOG|EOG horizontal|LOC-A2"),
        ("ecg", "xEKG1|EEG EKG1-REF|ECG II|SNUADC/ECG_II|POL EKG"),
        ("emg", "EMG submental|Chin1-Chin2|LeftLeg|Lleg|LAT"),
        ("resp", "Resp oro-nasal|THOR RES|Airflow|Abdo"),
        ("bio", "EXG1|Right AUX|AUX_RIGHT|Aux1"),
        ("misc", "CQ_AF3|CQ.O1|EEG.Interpolated|EEG.RawCq|EEG.Counter|HSI_TP9|Alpha_AF7|POW.AF3.Theta|SaO2"),
        ("misc", "Validation Indicator|HeadBandOn|BIS/BIS|BIS/EMG|Orchestra/PPF20_CE|EEG BURSTS|Unnamed: 0"),
        ("eeg", "BIS/EEG1_WAV|EXG Channel 0|EEG 001|EEG Fpz-Cz|C3A2|EEG(sec)|LOC1|RAT3|ACC2|E1|X1|HR2|Ch 1"),
        ("seeg", "SEEG LA1"),
    ],
)
def test_a_label_tells_its_type(kind, names):
    assert {name: types_of([name])[0] for name in names.split("|")} == dict.fromkeys(names.split("|"), kind)


def test_some_names_are_auxiliary_only_beside_the_scalp_and_the_user_has_the_last_word():
    assert types_of(["C3", "C4", "E1", "LOC1", "POL X1"]) == ["eeg", "eeg", "eog", "eog", "bio"]
    assert set(types_of([*shaft("E"), *shaft("LOC"), *shaft("X"), "Fz", "Cz"])) == {"eeg"}
    assert types_of(["EEG FP1-REF", "EXG1"], types={"Fp1": "eog", "exg1": "eeg"}) == ["eog", "eeg"]


def test_scalp_is_told_from_shaft_within_one_file():
    names = [*shaft("LA"), *shaft("T", 6), *shaft("C"), "Fz", "Cz", "F3", "F4", "A1", "A2"]
    assert list(labels.scalp_electrodes(names)) == names[22:]
    assert list(labels.shaft_contacts(names)) == names[:22]
    assert labels.find_channel("T7", names) is None
    assert labels.find_channel("T7", TEN_TWENTY) == "T3"


@pytest.mark.parametrize(
    "names",
    [
        ["F3", "F4", "C3", "C4", "O1", "O2", "M1", "M2"],
        [*TEN_TWENTY, *shaft("POL X"), "EEG 26-REF", "EEG 27-REF"],
        shaft("E", 128),
        [*shaft("A", 32), *shaft("B", 32), *shaft("C", 32)],
        [f"EEG {number:03}" for number in range(1, 9)],
        shaft("EXG Channel "),
    ],
)
def test_numbered_scalp_electrodes_are_no_contacts(names):
    assert not labels.shaft_contacts(names)


def test_a_name_never_finds_another_derivation_or_one_of_two():
    assert labels.find_channel("F7", ["Fp1-F7", "F7-T7", "T7-P7"]) is None
    assert labels.find_channel("F7-T3", ["EEG FP1-F7", "EEG F7-T7"]) == "EEG F7-T7"
    assert labels.find_channel("C3", ["C3-M1", "C3-M2"]) is None
    assert [labels.find_channel(name, ["C3-4", "C4-5"]) for name in ("C3", "C3-C4")] == [None, "C3-4"]
    assert labels.find_channel("C3-M1", ["C3-M2"]) is None
    assert labels.find_channel("EOG left", ["EMG left"]) is None
    assert labels.find_channel("Fp1", ["Fp1-Cz", "Fp2-Cz"]) == "Fp1-Cz"
    assert labels.find_channel("EEG LA1-Ref-EEG LA2-Ref", ["LA1-LA2", "LA2-LA3"]) == "LA1-LA2"


def test_recordings_share_a_channel_but_no_recording_has_one_twice():
    rows = [
        ("a", "T7"),
        ("a", "C3-M1"),
        ("b", "EEG T3-REF"),
        ("b", "C3-M2"),
        ("c", "T8-P8-0"),
        ("c", "T8-P8-1"),
    ]
    assert labels.channels_alike(*zip(*rows, strict=True)) == [
        "T7",
        "C3-M1",
        "T7",
        "C3-M2",
        "T8-P8-0",
        "T8-P8-1",
    ]


def test_any_labels_give_a_consistent_result(rng):
    pieces = [*TEN_TWENTY, "EEG", "POL", "Ref", "A1", "LA", "", "²", "\0", "\n", "ß", "9" * 5000]
    pieces += [*string.punctuation, *string.digits, *" -" * 8]
    for _ in range(300):
        drawn = (rng.integers(len(pieces), size=rng.integers(1, 6)) for _ in range(6))
        names = list(dict.fromkeys("".join(pieces[one] for one in picks) for picks in drawn))
        assert len(types_of(names)) == len(labels.channel_keys(names)) == len(names)
        assert [labels.find_channel(name, names) for name in names] == names
        assert not labels.scalp_electrodes(names).keys() & labels.shaft_contacts(names).keys()
