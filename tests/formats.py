"""One signal with its stimuli, saved in each format. A saver returns the path to name in a sheet."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd
from scipy.io import savemat

from hypnoflow.io.open_ephys_writer import write_open_ephys
from tests.studies import stimulated_raw

SFREQ_HZ, NAMES = 200.0, ["ch1", "ch2", "ch3", "ch4"]
RAW = stimulated_raw(n_stimuli=7).rename_channels(dict(zip("ABCD", NAMES, strict=True)))
UV, ONSETS_S = RAW.get_data() * 1e6, RAW.annotations.onset
MARKERS = np.isin(np.arange(RAW.n_times), np.rint(ONSETS_S * SFREQ_HZ)).astype(int)
READ = {"sfreq": SFREQ_HZ, "unit": "uV"}
# Each clock that need not start at 0 starts here.
FIRST_S = 2.5


def exported(name, **options):
    def save(folder):
        RAW.export(folder / name, verbose="ERROR", **options)
        return folder / name

    return save


def as_fif(folder):
    RAW.save(folder / "a_raw.fif", verbose="ERROR")
    return folder / "a_raw.fif"


def as_open_ephys(folder):
    pulses, traces = np.flatnonzero(MARKERS)[:, np.newaxis] + [0, 1], zip(NAMES, UV, strict=True)
    write_open_ephys(
        folder / "a", sfreq_hz=SFREQ_HZ, headstage_uv=traces, adc_volts=[], pulses=pulses, first_sample=500
    )
    return folder / "a"


def as_mat(folder):
    savemat(folder / "a.mat", {"eeg": UV.T})
    return folder / "a.mat"


def as_npy(folder):
    np.save(folder / "a.npy", UV)
    return folder / "a.npy"


def as_csv(folder, name="a.csv", **style):
    table = pd.DataFrame({"time": RAW.times, **dict(zip(NAMES, UV, strict=True)), "marker": MARKERS})
    table.to_csv(folder / name, index=False, **style)
    return folder / name


def as_wfdb(folder):
    import wfdb

    wfdb.wrsamp("a", SFREQ_HZ, ["mV"] * 4, NAMES, UV.T / 1000, fmt=["16"] * 4, write_dir=str(folder))
    return folder / "a.hea"


def as_nwb(folder):
    import pynwb

    content = pynwb.NWBFile("test", "test", datetime(2020, 1, 1, tzinfo=UTC))
    group = content.create_electrode_group("all", "all", "cortex", content.create_device("amplifier"))
    for number in range(4):
        content.add_electrode(id=number + 1, group=group, location="cortex")
    gains, electrodes = np.array([1.0, 2, 4, 8]), content.create_electrode_table_region([0, 1, 2, 3], "all")
    timing = {"rate": SFREQ_HZ, "starting_time": FIRST_S, "conversion": 1e-6, "channel_conversion": gains}
    content.add_acquisition(
        pynwb.ecephys.ElectricalSeries(name="lfp", data=UV.T / gains, electrodes=electrodes, **timing)
    )
    for onset_s in ONSETS_S + FIRST_S:
        content.add_trial(onset_s, onset_s + 0.1)
    with pynwb.NWBHDF5IO(folder / "a.nwb", "w") as file:
        file.write(content)
    return folder / "a.nwb"


def as_tdt(folder):
    from neo.rawio import tdtrawio as tdt

    def store(name, kind, n_channels):
        facts = dict.fromkeys(dict(tdt.tbk_field_types), 1)
        facts |= {"StoreName": name, "TankEvType": kind, "NumChan": n_channels, "NumPoints": 100}
        return "[STOREHDRITEM]" + "".join(
            f"NAME={key};TYPE=T;VALUE={value};\n" for key, value in facts.items()
        )

    (folder := folder / "block").mkdir()
    chunks, epoch_s = (UV / 1e6).astype("<f4").reshape(4, -1, 100), 1.6e9
    rows = [(0, 0, b"", 0, 0, 0, 0, 0, 0), (10, tdt.EVTYPE_MARK, b"\1", 0, 0, epoch_s, 0, 0, 0)]
    for index, (channel, chunk) in enumerate(np.ndindex(chunks.shape[:2])):
        at_s = epoch_s + FIRST_S + chunk / 2
        rows.append((110, tdt.EVTYPE_STREAM, b"LFP1", channel + 1, 0, at_s, 400 * index, 0, SFREQ_HZ))
    value = np.float64(3).view(np.int64)
    rows += [(10, tdt.EVTYPE_STRON, b"stim", 0, 0, epoch_s + FIRST_S + one, value, 4, 0) for one in ONSETS_S]
    rows.append((10, tdt.EVTYPE_MARK, b"\2", 0, 0, epoch_s + 100, 0, 0, 0))
    np.array(rows, tdt.tsq_dtype).tofile(folder / "a.tsq")
    chunks.tofile(folder / "a.tev")
    stores = store("LFP1", tdt.EVTYPE_STREAM, 4) + store("stim", tdt.EVTYPE_STRON, 1)
    (folder / "a.Tbk").write_text(stores.removeprefix("[STOREHDRITEM]"))
    (folder / "a.Tdx").touch()
    return folder


def as_plexon(folder, pause_s=0):
    """In blocks of uneven length, with any pause before the last."""
    from neo.rawio import plexonrawio as plx

    def record(fields, **values):
        row = np.zeros((), fields)
        for name, value in values.items():
            row[name] = value
        return row.tobytes()

    def block(kind, channel, time_s, counts=()):
        shape = {"NumberOfWaveforms": len(counts) > 0, "NumberOfWordsInWaveform": len(counts)}
        header = record(
            plx.DataBlockHeader, Type=kind, Channel=channel, TimeStamp=round(40_000 * time_s), **shape
        )
        return header + np.rint(counts).astype("<i2").tobytes()

    facts = {"Version": 106, "ADFrequency": 40_000, "NumEventChannels": 1, "NumSlowChannels": 4, "Year": 2020}
    facts |= {
        "Month": 1,
        "Day": 1,
        "BitsPerSpikeSample": 16,
        "BitsPerSlowSample": 16,
        "SlowMaxMagnitudeMV": 5000,
    }
    parts = [record(plx.GlobalHeader, **facts), record(plx.EventChannelHeader, Name="stim", Channel=1)]
    for index, name in enumerate(NAMES):
        parts.append(
            record(plx.SlowChannelHeader, Name=name, Channel=index, ADFreq=200, Gain=5, PreampGain=1000)
        )
    for first, last, late_s in ((0, 70, 0), (70, 1000, 0), (1000, None, pause_s)):
        at_s = FIRST_S + first / SFREQ_HZ + late_s
        parts += [block(5, index, at_s, row[first:last] / 1000 * 2**15) for index, row in enumerate(UV)]
    parts += [block(4, 1, FIRST_S + one + pause_s * (one > 5)) for one in ONSETS_S]
    (folder / "a.plx").write_bytes(b"".join(parts))
    return folder / "a.plx"


# Each with the label of its stimuli; None where the format holds none.
SAVERS = {
    "fif": (as_fif, "stim"),
    "edf": (exported("a.edf"), "stim"),
    "bdf": (exported("a.bdf"), "stim"),
    "brainvision": (exported("a.vhdr"), "Comment/stim"),
    "eeglab": (exported("a.set"), "stim"),
    "open-ephys": (as_open_ephys, "TTL1"),
    "tdt": (as_tdt, "stim/3"),
    "plexon": (as_plexon, "stim"),
    "nwb": (as_nwb, "trials"),
    "wfdb": (as_wfdb, None),
    "mat": (as_mat, None),
    "npy": (as_npy, None),
    "csv": (as_csv, "1"),
    "european-tsv": (lambda folder: as_csv(folder, "a.tsv", sep="\t", decimal=",", encoding="utf-16"), "1"),
}
