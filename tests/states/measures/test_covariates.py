import datetime

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError
from scipy.io import savemat

from hypnoflow.core.errors import InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.io import ingest
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures.covariates import covariate_columns
from hypnoflow.states.plan.covariate_files import covariate_files
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, plan_windows
from hypnoflow.study.sheet import Recording

LEVELS = np.array([90, 80, -1, 60, -1, -1, 40, 40.0])  # 5 s each
EXPECTED = [85, 60, np.nan, 40]


def read(tmp_path, kind="misc", cleaned_from=(), **covariate):
    """Return the covariate in the four windows of 10 s, with the notes and the channels that are analysed."""
    data = [np.sin(np.arange(4000)), np.repeat(LEVELS, 500) * (1e-6 if kind == "eeg" else 1)]
    raw = mne.io.RawArray(data, mne.create_info(["Fz", "Index"], 100, ["eeg", kind]), verbose="ERROR")
    signal, adapter = Signal("continuous", raw, cleaned_from=cleaned_from), Adapter("states")
    settings = SpectrogramSettings(window=10, step=10, covariates={"bis": {"missing": -1} | covariate})
    recording = Recording("01", tmp_path / "case.mat", covariates={"pump": "n/a"})
    row = SheetRow(covariate_files=covariate_files(recording, settings), identity=recording.identity)
    plan = plan_windows(signal, row, settings, adapter)
    columns = covariate_columns(signal, row, plan, settings.covariates, adapter.notes)
    return columns.get("bis"), adapter.notes, plan.channels


@pytest.mark.parametrize("kind", ["misc", "eeg"])
def test_a_channel_gives_its_valid_values_and_is_no_eeg(tmp_path, kind):
    values, _, channels = read(tmp_path, kind, channel="index")
    np.testing.assert_allclose(values, EXPECTED)
    assert channels == ["Fz"]


def test_a_channel_that_was_cleaned_as_eeg_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"set read\.types"):
        read(tmp_path, "eeg", ("Fz", "Index"), channel="Index")


def test_a_variable_and_a_table_give_the_same(tmp_path):
    savemat(tmp_path / "case.mat", {"bis": LEVELS})
    rows = [
        f"{subject};{5 * index};{level:g}\n" for subject in ("1", "01") for index, level in enumerate(LEVELS)
    ]
    (tmp_path / "01.csv").write_text("Subject;Time s;BIS\n" + "".join(rows[::-1]).replace("-1", "NaN"))
    np.testing.assert_allclose(read(tmp_path, variable="bis", step=5)[0], EXPECTED)
    np.testing.assert_allclose(read(tmp_path, table=tmp_path / "{subject}.csv")[0], EXPECTED)


@pytest.mark.parametrize("source", [{"channel": "Index"}, {"variable": "bis", "step": 5}])
def test_a_delay_moves_it_back_and_a_range_removes_values(tmp_path, source):
    savemat(tmp_path / "case.mat", {"bis": LEVELS})
    np.testing.assert_allclose(read(tmp_path, delay=10, **source)[0], [*EXPECTED[1:], np.nan])
    np.testing.assert_allclose(read(tmp_path, missing=None, valid=(0, 80), **source)[0], [80, *EXPECTED[1:]])


def test_a_value_holds_until_the_next_but_not_for_ever(tmp_path):
    (table := tmp_path / "pump.tsv").write_text("time_s\tbis\n0\t0.1\n12\t0.6\n")
    values, notes, _ = read(tmp_path, table=table)
    np.testing.assert_allclose(values, [0.1, 0.5, np.nan, np.nan])
    assert "known in 50% of the windows" in notes.notices[-1]
    assert read(tmp_path, table=table, lasts=100)[0].tolist() == [0.1, 0.5, 0.6, 0.6]


@pytest.mark.parametrize(
    ("source", "reason"),
    [
        ({"channel": "Indx"}, "did you mean 'Index'"),
        ({"variable": "BIS", "step": 5}, "did you mean 'bis'"),
        ({"table": "{pump}.tsv"}, "is empty"),
    ],
)
def test_a_recording_that_lacks_it_says_why(tmp_path, source, reason):
    savemat(tmp_path / "case.mat", {"bis": LEVELS})
    values, notes, _ = read(tmp_path, **source)
    assert values is None
    assert reason in notes.unavailable["covariate bis"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0\t1\n0\t2", "line 3: the time 0 stands twice"),
        ("10:30\t1", "line 2: time_s '10:30' may be hours or minutes"),
    ],
)
def test_a_doubtful_table_is_refused(tmp_path, text, cause):
    (table := tmp_path / "pump.tsv").write_text(f"time_s\tbis\n{text}\n")
    with pytest.raises(InputError, match=cause):
        read(tmp_path, table=table)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"covariates": {"bis": {"variable": "bis"}}}, "go together"),
        ({"covariates": {"bis": {"channel": "A", "table": "a.tsv"}}}, "just one"),
        ({"covariates": {"bis": {"channel": "A"}}, "channels": ["a"]}, "no EEG"),
        ({"conditions": {"light": ["N1", "N2"], "deep": "n2"}}, "two conditions"),
    ],
)
def test_settings_that_contradict_themselves_are_refused(settings, cause):
    with pytest.raises(ValidationError, match=cause):
        SpectrogramSettings(**settings)


def of_file(tmp_path, file, covariates, step=10, row=None):
    """Return the covariates of a file after its ingest, in windows of 10 s."""
    ingest.run(source=file, folder=tmp_path / "ingested", settings=ReadSettings())
    signal, adapter, row = load_signal(tmp_path / "ingested"), Adapter("states"), row or SheetRow()
    settings = SpectrogramSettings(window=10, step=step, covariates=covariates)
    plan = plan_windows(signal, row, settings, adapter)
    return covariate_columns(signal, row, plan, settings.covariates, adapter.notes)


def write_edf(file, *others, **header):
    eeg = edfio.EdfSignal(20 * np.sin(np.arange(4000)), 100, label="Fz", physical_dimension="uV")
    edfio.Edf([eeg, *others], data_record_duration=10, **header).write(file)
    return file


@pytest.mark.parametrize(("rate_hz", "unit"), [(0.2, ""), (0.2, "uV"), (100, ""), (400, "%")])
def test_missing_applies_to_the_stored_values_of_an_edf_channel_at_any_rate(tmp_path, rate_hz, unit):
    stored = np.repeat(LEVELS, round(5 * rate_hz))
    bis = edfio.EdfSignal(stored, rate_hz, label="BIS", physical_dimension=unit, physical_range=(-10, 100))
    found = of_file(tmp_path, write_edf(tmp_path / "a.edf", bis), {"bis": {"channel": "BIS", "missing": -1}})
    np.testing.assert_array_equal(found["bis"], EXPECTED)


def test_stages_are_neither_interpolated_nor_averaged(tmp_path):
    stages = edfio.EdfSignal(np.array([0.0, 5, 5, 2]), 0.1, label="Hypnogram", physical_range=(0, 9))
    covariates = {"score": {"channel": "Hypnogram"}, "mean": {"channel": "Hypnogram", "coded": False}}
    found = of_file(tmp_path, write_edf(tmp_path / "a.edf", stages), covariates, step=5)
    np.testing.assert_array_equal(found["score"], [0, np.nan, 5, 5, 5, np.nan, 2])
    np.testing.assert_array_equal(found["mean"], [0, 2.5, 5, 5, 5, 3.5, 2])


def test_a_sparse_column_holds_between_its_values_but_not_through_a_gap(tmp_path):
    table = pd.DataFrame({"time_s": np.arange(4000) / 100, "Fz": np.sin(np.arange(4000)), "BIS": np.nan})
    table.loc[::500, "BIS"] = np.where(LEVELS < 0, np.nan, LEVELS)
    table.to_csv(tmp_path / "a.csv", index=False)
    covariates = {"bis": {"channel": "BIS"}, "held": {"channel": "BIS", "lasts": 20}}
    found = of_file(tmp_path, tmp_path / "a.csv", covariates)
    np.testing.assert_array_equal(found["bis"], EXPECTED)
    np.testing.assert_array_equal(found["held"], [85, 70, 60, 40])


@pytest.mark.parametrize("lasts", [None, 10])
def test_a_sparse_column_of_a_table_holds_through_the_other_columns_rows(tmp_path, lasts):
    rows = "".join(f"{second},{'' if second % 7 else 2},1\n" for second in range(40))
    (table := tmp_path / "monitor.csv").write_text(f"time_s,bis,other\n{rows}")
    assert read(tmp_path, table=table, lasts=lasts)[0].tolist() == [2, 2, 2, 2]


@pytest.mark.parametrize(("clock_start", "first"), [(None, 10), ("08:00:20", 20)])
def test_clock_times_count_from_the_headers_start_or_the_sheets(tmp_path, clock_start, first):
    (table := tmp_path / "monitor.csv").write_text(
        "Time,BIS\n" + "".join(f"08:00:{second:02},{second}\n" for second in range(0, 60, 10))
    )
    file = write_edf(tmp_path / "a.edf", starttime=datetime.time(8, 0, 10))
    row = SheetRow(covariate_files={"bis": table}, clock_start=clock_start)
    found = of_file(tmp_path, file, {"bis": {"table": table}}, row=row)
    assert found["bis"].tolist() == [first, first + 10, first + 20, first + 30]
