"""CSV files as devices and spreadsheets write them, and tables of events."""

import numpy as np
import pandas as pd
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import REJECTED, label_counts, read_events
from hypnoflow.io.readers import columns
from hypnoflow.io.settings import ReadSettings
from tests.formats import MARKERS, NAMES, ONSETS_S, RAW, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested, onsets_s

TABLE = pd.DataFrame({"time": RAW.times, **dict(zip(NAMES, UV.round(3), strict=True)), "marker": MARKERS})
CLEAN = TABLE.to_csv(index=False)
HEADER, _, BODY = CLEAN.partition("\n")
IN_MV = TABLE.assign(**{name: TABLE[name] / 1000 for name in NAMES}, time=1000 * TABLE["time"])
STYLES = {
    "remarks": f"%Raw EEG; 4 channels\n%Sample Rate = 200 Hz\n{CLEAN}",
    "title": f"Rat 3\n\nGain,24\n{CLEAN}",
    "padded title": f"Rat 3,,,,,\nGain,24,,,,\n,,,,,\n{CLEAN}",
    "header as a remark": f"# {CLEAN}",
    "sep line": "sep=;\n" + TABLE.to_csv(index=False, sep=";", decimal=","),
    "units row": f"{HEADER}\n[ms],mV,mV,mv,mV,\n" + IN_MV.to_csv(index=False, header=False),
    "blank rows": f"{HEADER}\n\n" + BODY.replace("\n", "\n\n,,,,,\n", 700) + ",,,,,\n\n",
    "text columns": TABLE.assign(clock="12:00:01", note=["moved", *[""] * (len(TABLE) - 1)]).to_csv(
        index=False
    ),
    "unicode minus": CLEAN.replace("-", "−"),
    "trailing separators": CLEAN.replace("\n", ",,\r\n"),
    "counter and sensor": TABLE.assign(**{"Sample Index": TABLE.index % 256, "Accel X": 0.02})
    .rename(columns={"time": "Time (sec)"})
    .to_csv(),
    "spaces": "".join(f"  {line.replace(',', '   ')} \n" for line in CLEAN.splitlines()),
    "R's row numbers": TABLE.set_axis(TABLE.index + 1).to_csv(index_label=False),
    "quoted decimal commas": TABLE.to_csv(index=False, decimal=","),
    "flags": TABLE.assign(moved=TABLE.index % 7 == 0).to_csv(index=False),
    "dates": TABLE.assign(time=pd.to_datetime(1.6e9 * 1000 + 5 * TABLE.index, unit="ms")).to_csv(index=False),
    "times of day through midnight": TABLE.assign(
        time=pd.to_datetime(86_390_000 + 5 * TABLE.index, unit="ms").strftime("%H:%M:%S.%f")
    ).to_csv(index=False),
    "OpenBCI's repeated names": "%Sample Rate = 200 Hz\n"
    + HEADER.replace("marker", "Marker Channel, Not Used, Other, Not Used, Other\n")
    + BODY.replace("\n", ", 0, 1, 0, 2\n"),
    "Muse's late marker without a name": HEADER.removesuffix(",marker")
    + "\n"
    + BODY.replace(",0\n", "\n", 12),
}


@pytest.mark.parametrize("style", STYLES)
def test_a_csv_as_exported_is_read_as_the_clean_one(tmp_path, monkeypatch, style):
    monkeypatch.setattr(columns, "_LETTERS_AT_ONCE", 20_000)
    (tmp_path / "a.csv").write_text(STYLES[style], encoding="utf-8", newline="")
    assert_is_clean(signal := ingested(tmp_path / "a.csv", tmp_path))
    assert [(event.onset_s, event.label) for event in signal.events] == [(one, "1") for one in ONSETS_S]


def opened(folder, text, **read):
    (folder / "a.csv").write_text(text, encoding="utf-8")
    return open_signal(folder / "a.csv", ReadSettings(**read))


def test_a_csv_without_a_header_takes_its_names_from_the_settings(tmp_path):
    assert_is_clean(signal := opened(tmp_path, BODY, channel_names=["time", *NAMES, "marker"]))
    assert onsets_s(signal, "1") == list(ONSETS_S)
    with pytest.raises(InputError, match=r"its 6 columns; give read\.channel_names a name for each"):
        opened(tmp_path, BODY, channel_names=NAMES)


@pytest.mark.parametrize(("above", "point"), [("", "."), ("# fs = 200 Hz\n", "."), ("EEG\n", ",")])
def test_one_column_keeps_every_sample(tmp_path, above, point):
    text = above + "\n".join(map(str, TABLE["ch1"])).replace(".", point)
    signal = opened(tmp_path, text, sfreq=200, channel_names=["C3"])
    np.testing.assert_allclose(1e6 * signal.data.get_data("C3")[0], TABLE["ch1"])


def test_columns_that_pandas_has_numbered_are_no_sample(tmp_path):
    assert_is_clean(opened(tmp_path, pd.DataFrame(UV.T).to_csv(), sfreq=200, channel_names=NAMES))


def test_columns_may_be_the_trials_of_one_channel(tmp_path):
    text = TABLE.drop(columns="marker").assign(time=TABLE["time"] - 1).to_csv(index=False)
    signal = opened(tmp_path, text, axes=["time", "trial"], channel_names=["LA1"])
    assert (signal.kind, signal.channels, signal.data.tmin) == ("epochs", ["LA1"], -1)
    np.testing.assert_allclose(1e6 * signal.data.get_data()[:, 0], UV, atol=1e-3)


def test_sparse_columns_are_no_brain_channels_and_cost_no_sample(tmp_path):
    table = TABLE.drop(columns="marker")
    table.loc[190::200, [f"Pump/DRUG{letter}" for letter in "ABCDEFGH"]] = 4.0
    table.loc[:29, NAMES] = np.nan
    signal = opened(tmp_path, table.to_csv(index=False))
    assert signal.brain_channels == NAMES
    np.testing.assert_allclose(1e6 * signal.data.get_data(NAMES).T, table[NAMES])
    np.testing.assert_array_equal(signal.data.get_data("Pump/DRUGA")[0], table["Pump/DRUGA"])


@pytest.mark.parametrize("line", [2, 900])
def test_a_stray_separator_is_refused_with_its_line(tmp_path, line):
    lines = TABLE.drop(columns="marker").to_csv(index=False).splitlines()
    lines[line - 1] = lines[line - 1][::-1].replace(".", ",", 1)[::-1]
    with pytest.raises(InputError, match=f"line {line}: a value stands in column 6, which has no name"):
        opened(tmp_path, "\n".join(lines))


@pytest.mark.parametrize("form", ["{:,.2f}", "{:,.0f}", "({:.2f})", "{:.2f}-", "{:.2f} µV"])
def test_a_channel_of_dressed_numbers_is_refused_and_not_lost(tmp_path, form):
    table = TABLE.assign(ch2=(5000 + TABLE["ch2"]).map(form.format))
    with pytest.raises(InputError, match=r"line 2: ch2 .* write it like"):
        opened(tmp_path, table.to_csv(index=False))


def test_a_word_among_the_samples_is_refused_with_its_own_line(tmp_path):
    (tmp_path / "a.csv").write_text(f"Title\n\n{HEADER}\n\n" + BODY.replace("\n0.01,", "\n0.01,x", 1))
    with pytest.raises(InputError, match=r"line 7: ch1 'x"):
        open_signal(tmp_path / "a.csv", ReadSettings())


def test_a_spreadsheets_error_value_is_no_remark(tmp_path):
    (tmp_path / "a.csv").write_text(CLEAN.replace("\n0.01,", "\n#DIV/0!,", 1))
    with pytest.raises(InputError, match="line 4: time '#DIV/0!'"):
        open_signal(tmp_path / "a.csv", ReadSettings())


@pytest.mark.parametrize("jump_s", [60, -10, 0.005])
def test_a_jump_in_the_time_column_is_a_join(tmp_path, jump_s):
    TABLE.assign(time=TABLE["time"] + jump_s * (TABLE.index >= 2000)).to_csv(tmp_path / "a.csv", index=False)
    assert_is_clean(signal := ingested(tmp_path / "a.csv", tmp_path))
    assert (bad_spans(signal), onsets_s(signal, "1")) == ([(10, 0)], list(ONSETS_S))


def test_time_stamps_that_scatter_or_repeat_are_no_joins(tmp_path, rng):
    for stamps_s in (TABLE["time"] + rng.uniform(0, 0.04, len(TABLE)), TABLE["time"] // 1):
        TABLE.assign(time=stamps_s).to_csv(tmp_path / "a.csv", index=False)
        assert bad_spans(open_signal(tmp_path / "a.csv", ReadSettings(sfreq=200))) == []


@pytest.fixture
def events_file(tmp_path):
    columns = {
        "onset": np.arange(6),
        "trial_type": "stim",
        "value": [1, 1, 1, 2, 2, 2],
        "status": ["bad", *["good"] * 5],
    }
    pd.DataFrame(columns).to_csv(tmp_path / "events.tsv", sep="\t", index=False)
    return tmp_path / "events.tsv"


def test_bad_events_are_dropped_and_values_are_never_pooled_silently(events_file):
    assert label_counts(read_events(events_file, ["stim"], notices := [])) == "stim (5)"
    assert notices == [
        "the events 'stim' differ in value (1, 2) and are pooled; 'stim/1' selects one",
        "events dropped as their status is bad: 1 of 6",
    ]


def test_a_type_with_its_value_selects(events_file):
    events = read_events(events_file, ["stim/1"], notices := [], keep_rejected=True)
    assert label_counts(events) == f"{REJECTED} (1), stim (3), stim/1 (2)"
    assert len(notices) == 1


def test_events_without_a_column_of_labels_share_one(tmp_path):
    (tmp_path / "events.tsv").write_text("onset\tduration\tresponse_time\n1\t0\t0.3\n2\t0\t0.4\n")
    assert label_counts(read_events(tmp_path / "events.tsv", (), notices := [])) == "event (2)"
    assert "all its events are 'event'" in notices[0]
