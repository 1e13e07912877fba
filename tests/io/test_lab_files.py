"""Files as labs have them: each gives what a clean one does, or one message with the cause."""

import json
import struct
import sys
from datetime import UTC, datetime

import edfio
import mne
import numpy as np
import pytest
from scipy.io import savemat

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import label_counts
from hypnoflow.io.settings import VOLTS_PER_UNIT, ReadSettings
from tests import formats
from tests.formats import MARKERS, NAMES, ONSETS_S, RAW, SAVERS, UV
from tests.io.test_readers import ingested, onsets_s

EPOCHS = mne.Epochs(RAW, tmin=-1, tmax=1, baseline=None, preload=True, verbose="ERROR")
TRIALS_UV = 1e6 * EPOCHS.get_data()


def save_edf(path, values=UV, unit="uV", more=(), label="stim"):
    signals = [
        edfio.EdfSignal(row, 200, label=name, physical_dimension=unit)
        for name, row in zip(NAMES, values, strict=True)
    ]
    edfio.Edf(
        [*signals, *more], annotations=[edfio.EdfAnnotation(one, None, label) for one in ONSETS_S]
    ).write(path)
    return path


def assert_is_clean(signal, expected_uv=UV):
    assert (signal.brain_channels, signal.sfreq_hz) == (NAMES, 200)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), expected_uv, atol=0.1)


@pytest.mark.parametrize(
    ("written", "unit"), [("uv", "uV"), ("UV", "uV"), ("mv", "mV"), ("nV", "nV"), ("MV", "mV")]
)
def test_an_edf_unit_is_read_in_any_case(tmp_path, written, unit):
    path = save_edf(tmp_path / "a.edf", UV * 1e-6 / VOLTS_PER_UNIT[unit], written)
    assert_is_clean(signal := ingested(path, tmp_path))
    assert signal.notices == []


def test_the_users_unit_overrides_an_edf_header_but_spoils_no_right_one(tmp_path):
    assert_is_clean(signal := ingested(save_edf(tmp_path / "a.edf", unit="mV"), tmp_path, unit="uV"))
    assert signal.notices == ["the file says mV, and is read in uV as read.unit says"]
    assert not open_signal(save_edf(tmp_path / "b.edf", UV / 1000, "mV"), ReadSettings(unit="uV")).gains


def test_the_eeg_of_an_edf_with_mixed_rates_is_read_sample_for_sample(tmp_path):
    values_uv = UV + np.linspace(-300, 300, 4)[:, np.newaxis]
    rates = {"ECG": 800, "Resp": 25, "Cz": 100}
    waves = {name: 500 + 100 * np.sin(np.arange(24 * rate) / rate) for name, rate in rates.items()}
    more = [
        edfio.EdfSignal(waves[name], rate, label=name, physical_dimension="uV")
        for name, rate in rates.items()
    ]
    assert_is_clean(
        signal := ingested(save_edf(tmp_path / "a.edf", values_uv, more=more), tmp_path), values_uv
    )
    assert onsets_s(signal, "stim") == list(ONSETS_S)
    assert any("slower than the EEG: Cz" in notice for notice in signal.notices)
    others_uv = 1e6 * signal.data.get_data(list(rates))[:, 20:-20]
    np.testing.assert_allclose(others_uv, [500 + 100 * np.sin(RAW.times[20:-20])] * 3, atol=0.5)


def test_an_edf_with_latin_1_annotations_and_fields_padded_with_nul(tmp_path):
    content = save_edf(tmp_path / "a.edf", label="rXiz").read_bytes().replace(b"rXiz", b"r\xe9iz")
    header = content[: 256 * 6].replace(b" ", b"\0").replace(b"EDF\0Annotations", b"EDF Annotations")
    (tmp_path / "a.edf").write_bytes(header + content[256 * 6 :])
    assert_is_clean(signal := ingested(tmp_path / "a.edf", tmp_path))
    assert onsets_s(signal, "réiz") == list(ONSETS_S)


def test_the_channels_of_a_sleep_lab_are_typed_by_name_or_unit(tmp_path):
    types = dict.fromkeys(["LOC", "ROC-A1", "E1-M2"], "eog") | dict.fromkeys(
        ["Chin1", "Leg L", "RLeg"], "emg"
    )
    types |= dict.fromkeys(["Snore", "Accel X", "AccZ", "Time (sec)", "Sample Index", "X1"], "misc")
    types |= dict.fromkeys(["E1", "LOC3", "T3", "P3", "ACC1", "HIPP2", "Fp1-M2", "LAT2"], "eeg") | {
        "Airflow": "resp"
    }
    more = [
        edfio.EdfSignal(UV[0], 200, label=name, physical_dimension="%" if name == "X1" else "uV")
        for name in types
    ]
    signal = open_signal(save_edf(tmp_path / "a.edf", more=more), ReadSettings())
    assert dict(zip(signal.channels[4:], signal.data.get_channel_types()[4:], strict=True)) == types
    assert "LOC" in open_signal(tmp_path / "a.edf", ReadSettings(types={"loc": "eeg"})).brain_channels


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


def bad_spans(signal):
    return [event[:2] for event in signal.events if event.is_bad]


def test_a_new_segment_in_brainvision_is_a_join(tmp_path):
    path = SAVERS["brainvision"][0](tmp_path)
    with (tmp_path / "a.vmrk").open("a") as file:
        file.write("Mk99=New Segment,,2001,1,0,20200101120000000000\n")
    assert bad_spans(open_signal(path, ReadSettings()))[-1][0] == 10


@pytest.mark.parametrize("shift", [12_000, -2400])
def test_a_pause_or_restart_in_binary_open_ephys_moves_no_event(tmp_path, shift):
    path = formats.as_open_ephys(tmp_path)
    for file in path.rglob("sample_numbers.npy"):
        np.save(file, (numbers := np.load(file)) + shift * (numbers >= 500 + 2000))
    signal = open_signal(path, ReadSettings())
    assert (bad_spans(signal), onsets_s(signal, "TTL1")) == ([(10, 0)], list(ONSETS_S))


def test_a_pause_in_legacy_open_ephys_is_a_bad_span(shared, tmp_path):
    for file in (shared / "data/formats/openephys-legacy").rglob("100_*"):
        content = file.read_bytes()
        if file.suffix == ".continuous":
            content = content[: 1024 + 10 * 2070] + content[1024 + 30 * 2070 :]
        (tmp_path / file.name).write_bytes(content)
    signal = open_signal(tmp_path, ReadSettings())
    assert bad_spans(signal) == [(10 * 1024 / 40_000, 20 * 1024 / 40_000)]
    whole = open_signal(shared / "data/formats/openephys-legacy", ReadSettings())
    assert [event for event in signal.events if not event.is_bad] == whole.events
    np.testing.assert_array_equal(signal.data.get_data(start=31_000), whole.data.get_data(start=31_000))


def test_a_gap_in_nwb_timestamps_moves_no_event(tmp_path):
    import pynwb

    def on_the_clock(times_s):
        return 2.5 + times_s + 60 * (times_s >= 10)

    content = pynwb.NWBFile("test", "test", datetime(2020, 1, 1, tzinfo=UTC))
    group = content.create_electrode_group("all", "all", "cortex", content.create_device("amplifier"))
    for number in range(4):
        content.add_electrode(id=number + 1, group=group, location="cortex")
    timing = {"electrodes": content.create_electrode_table_region([0, 1, 2, 3], "all"), "conversion": 1e-6}
    content.add_acquisition(
        pynwb.ecephys.ElectricalSeries(name="lfp", data=UV.T, timestamps=on_the_clock(RAW.times), **timing)
    )
    for onset_s in on_the_clock(ONSETS_S):
        content.add_trial(onset_s, onset_s + 0.1)
    with pynwb.NWBHDF5IO(tmp_path / "a.nwb", "w") as file:
        file.write(content)
    assert_is_clean(signal := ingested(tmp_path / "a.nwb", tmp_path))
    assert (bad_spans(signal), onsets_s(signal, "trials")) == ([(10, 0)], pytest.approx(ONSETS_S))


def as_npy_epochs(folder):
    np.save(folder / "a.npy", TRIALS_UV.transpose(2, 0, 1))
    return folder / "a.npy", {"sfreq": 200, "tmin": -1, "axes": ["time", "trial", "channel"]}


def as_fif_epochs(folder):
    mne.EpochsArray(1e-6 * TRIALS_UV, EPOCHS.info, tmin=-1, verbose="ERROR").save(
        folder / "a-epo.fif", verbose="ERROR"
    )
    return folder / "a-epo.fif", {}


def cells(arrays):
    packed = np.empty(len(arrays), object)
    for index, one in enumerate(arrays):
        packed[index] = one
    return packed


def as_eeglab_epochs(folder, epoch=()):
    facts = {
        "nbchan": 4.0,
        "trials": 7.0,
        "pnts": 401.0,
        "srate": 200.0,
        "xmin": -1.0,
        "xmax": 1.0,
        "ref": "common",
    }
    facts |= {"chanlocs": np.rec.fromarrays([cells(NAMES)], names=["labels"]), "event": [], "epoch": epoch}
    savemat(folder / "a.set", {"EEG": facts | {"data": TRIALS_UV.transpose(1, 2, 0)}})
    return folder / "a.set", {}


def as_fieldtrip_epochs(folder):
    longer = np.pad(TRIALS_UV[0], [(0, 0), (3, 0)]), np.arange(-203, 201) / 200
    data = {"trial": cells([longer[0], *TRIALS_UV[1:]]), "time": cells([longer[1], *[EPOCHS.times] * 6])}
    data |= {
        "label": cells(NAMES),
        "fsample": 200,
        "sampleinfo": np.ones((7, 2)),
        "trialinfo": np.full((7, 1), 5),
    }
    savemat(folder / "a.mat", {"data": data})
    return folder / "a.mat", {}


@pytest.mark.parametrize("save", [as_npy_epochs, as_fif_epochs, as_eeglab_epochs, as_fieldtrip_epochs])
def test_epochs_without_annotations_are_those_of_the_continuous_file(tmp_path, save):
    path, read = save(tmp_path)
    assert_is_clean(signal := ingested(path, tmp_path, **read), TRIALS_UV)
    assert (signal.kind, signal.data.times[0], len(signal.events)) == ("epochs", -1, 7)


def test_an_eeglab_epoch_is_known_by_the_event_at_its_time_0(tmp_path):
    types = ["square", *[cells(["square", "rt"])] * 3, *[cells(["square", "tone", "rt"])] * 3]
    latencies = [0.0, *[cells([0.0, 400.0])] * 3, *[cells([-700.0, 0.0, 350.0])] * 3]
    path, _ = as_eeglab_epochs(
        tmp_path, np.rec.fromarrays([cells(types), cells(latencies)], names=["eventtype", "eventlatency"])
    )
    assert label_counts(open_signal(path, ReadSettings()).events) == "square (4), tone (3)"


def test_a_tag_picks_epochs_as_it_does_in_mne(tmp_path):
    events, codes = np.c_[range(7), [0] * 7, [1, 1, 2, 2, 2, 3, 3]], {"square": 1, "square/rt": 2, "tone": 3}
    epochs = mne.EpochsArray(1e-6 * TRIALS_UV, EPOCHS.info, events, -1, codes, verbose="ERROR")
    epochs.save(tmp_path / "a-epo.fif", verbose="ERROR")
    chosen = ingested(tmp_path / "a-epo.fif", tmp_path).events_with(None, ["square"])
    assert sum(event.label == "square" for event in chosen) == len(epochs["square"]) == 5


def test_an_array_of_time_by_trials_is_read_by_its_axes_and_never_silently_as_channels(tmp_path):
    savemat(tmp_path / "a.mat", {"data": TRIALS_UV[:, 0].T, "t": EPOCHS.times})
    signal = ingested(tmp_path / "a.mat", tmp_path, axes=["time", "trial"])
    np.testing.assert_allclose(1e6 * signal.data.get_data(), TRIALS_UV[:, :1], atol=1e-3)
    notices = " ".join(open_signal(tmp_path / "a.mat", ReadSettings()).notices)
    assert "average of 7 channels" in notices
    assert "read.axes" in notices


def as_nicolet(folder):
    facts = {
        "elec_names": f"[{','.join(NAMES)}]",
        "sample_freq": 200,
        "num_channels": 4,
        "num_samples": UV.shape[1],
    }
    facts |= {"conversion_factor": 0.05, "start_ts": "2020-01-01 12:00:00.000", "duration_in_sec": 24}
    (folder / "a.head").write_text("".join(f"{key}={value}\n" for key, value in facts.items()))
    np.rint(UV.T / 0.05).astype("<i2").tofile(folder / "a.data")
    return folder / "a.data"


def test_nicolet(tmp_path):
    assert_is_clean(ingested(as_nicolet(tmp_path), tmp_path))


@pytest.mark.parametrize("bits", [16, 32])
def test_neuroscan_asks_for_the_size_of_a_sample_if_its_header_hides_it(tmp_path, bits):
    samples = np.rint(UV.T / 0.05).astype(f"<i{bits // 8}").tobytes()
    header = bytearray(900 + 4 * 75)
    for offset, form, value in ((370, "<H", 4), (376, "<H", 200), (886, "<i", len(header) + len(samples))):
        struct.pack_into(form, header, offset, value)
    for offset, name in zip(range(900, 1200, 75), NAMES, strict=True):
        struct.pack_into(
            "<10s9x2f32xf8xf", header, offset, name.encode(), offset % 7, offset % 11, 204.8, 0.05
        )
    marks = [
        struct.pack("<HBBi", 7, 0, 0, len(header) + (round(200 * one) + 1) * bits // 2) for one in ONSETS_S
    ]
    (tmp_path / "a.cnt").write_bytes(header + samples + struct.pack("<Bii", 1, 8 * 7, 0) + b"".join(marks))
    with pytest.raises(InputError, match=r"set read\.bits"):
        open_signal(tmp_path / "a.cnt", ReadSettings())
    assert_is_clean(signal := ingested(tmp_path / "a.cnt", tmp_path, bits=bits))
    assert onsets_s(signal, "7") == pytest.approx(ONSETS_S)


def test_egi_simple_binary(tmp_path):
    header = [np.array([4], ">i4"), np.array([2020, 1, 1, 12, 0, 0], ">i2"), np.array([0], ">i4")]
    header += [np.array([200, 4, 1, 0, 0], ">i2"), np.array([UV.shape[1]], ">i4"), np.array([1], ">i2")]
    samples = np.vstack([UV, MARKERS]).T.astype(">f4")
    (tmp_path / "a.raw").write_bytes(b"".join(one.tobytes() for one in header) + b"stim" + samples.tobytes())
    signal = ingested(tmp_path / "a.raw", tmp_path, rename={f"E{name[-1]}": name for name in NAMES})
    assert_is_clean(signal)
    assert onsets_s(signal, "stim") == pytest.approx(ONSETS_S)


def test_tdt_with_sev_files_only(tmp_path):
    for number, row in enumerate(UV, 1):
        fields = np.array([number, 4, 4, 0], "<u2").tobytes() + bytes([0, 6]) + np.array([2], "<u2").tobytes()
        header = (bytes(8) + b"SEV\3RSn1" + fields).ljust(40, b"\0")
        (tmp_path / f"a_RSn1_ch{number}.sev").write_bytes(header + (1e-6 * row).astype("<f4").tobytes())
    signal = open_signal(tmp_path, ReadSettings())
    assert signal.sfreq_hz == pytest.approx(24414.0625 / 6)
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES), UV, atol=1e-3)


def test_neuralynx_with_a_pause(tmp_path):
    def on_the_clock_us(times_s):
        return np.rint(1e6 * (100 + times_s + 60 * (times_s >= 10.24)))

    def with_header(records, *lines):
        text = "\r\n".join(["######## Neuralynx Data File Header", *lines])
        return text.encode().ljust(16_384, b"\0") + records.tobytes()

    facts = [
        "-FileType NCS",
        "-TimeCreated 2020/01/01 12:00:00",
        "-TimeClosed 2020/01/01 12:05:00",
        "-SamplingFrequency 200",
    ]
    facts += [
        '-ApplicationName Cheetah "6.4.1"',
        "-AcquisitionSystem AcqSystem1 DigitalLynxSX",
        "-ADBitVolts 5e-8",
    ]
    facts += ["-InputRange 1000", "-InputInverted False"]
    for number, (name, row) in enumerate(zip(NAMES, UV, strict=True)):
        records = np.zeros(9, "<u8,<u4,<u4,<u4,(512,)<i2")
        records["f0"], records["f1"], records["f2"], records["f3"] = (
            on_the_clock_us(np.arange(9) * 512 / 200),
            number,
            200,
            512,
        )
        records["f4"] = np.rint(row[: 9 * 512] / 0.05).reshape(9, 512)
        (tmp_path / f"{name}.ncs").write_bytes(
            with_header(records, *facts, f"-AcqEntName {name}", f"-ADChannel {number}")
        )
    marks = np.zeros(7, "(3,)<i2,<u8,<i2,<u2,(19,)<i2,S128")
    marks["f1"], marks["f3"] = on_the_clock_us(ONSETS_S), 4
    (tmp_path / "Events.nev").write_bytes(with_header(marks))
    assert_is_clean(signal := ingested(tmp_path, tmp_path), UV[:, : 9 * 512])
    assert (bad_spans(signal), onsets_s(signal, "4")) == ([(10.24, 0)], pytest.approx(ONSETS_S))


@pytest.mark.parametrize(
    ("name", "package"),
    [("a.cnt", "antio"), ("a.cdt", "curryreader"), ("a.nedf", "defusedxml"), ("a.mff", "mffpy")],
)
def test_a_format_that_needs_a_package_names_it(tmp_path, monkeypatch, name, package):
    (tmp_path / name).mkdir() if name.endswith(".mff") else (tmp_path / name).write_bytes(b"RIFF")
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"^[^\n]*{name}: [^\n]*pip install {package}[^\n]*$"):
        open_signal(tmp_path / name, ReadSettings())


def test_the_channel_table_gives_units_and_statuses_and_its_unknown_names_are_told(tmp_path):
    (tmp_path / "dataset_description.json").write_text(json.dumps({"Name": "a"}))
    rows = [f"{name}\tEEG\tµV\t{'bad' if name == 'ch2' else 'good'}\n" for name in [*NAMES, "Cz"]]
    (tmp_path / "sub-1_channels.tsv").write_text(
        "name\ttype\tunits\tstatus\n" + "".join(rows), encoding="utf-8"
    )
    assert_is_clean(signal := ingested(save_edf(tmp_path / "sub-1_eeg.edf", unit=""), tmp_path))
    assert signal.data.info["bads"] == ["ch2"]
    assert ["lists Cz, which the recording lacks" in notice for notice in signal.notices] == [True]
