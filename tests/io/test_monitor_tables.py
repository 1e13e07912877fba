"""Monitors' tables, hypnograms and events tables, as devices and scorers write them."""

from contextlib import suppress
from datetime import date, datetime, time

import edfio
import numpy as np
import pytest

from hypnoflow.core.errors import InputError, UnavailableError
from hypnoflow.io.covariates import read_course
from hypnoflow.io.events import read_events
from hypnoflow.io.hypnograms import read_hypnogram
from hypnoflow.io.timed_rows import Timing
from hypnoflow.io.wall_clock import Stamp

START = Stamp.of(datetime(2030, 2, 1, 23, 59, 50))
STAGES = [(0, 30, "W"), (30, 30, "N2"), (60, 30, "REM")]


@pytest.fixture
def written(tmp_path):
    def write(text):
        (file := tmp_path / "table.txt").write_text(text, encoding="utf-8")
        return file

    return write


def course(file, timing=None, column="bis"):
    return np.array(read_course(file, "time_s", column, {}, timing or Timing(START, 60))).T.tolist()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("23:59:55", "00:00:05"),
        ("11:59:55 PM", "12:00:05 AM"),
        ("2030-02-01T23:59:55.000+01:00", "2030-02-02T01:00:05.000+02:00"),
        ("01/02/2030 23:59:55", "02/02/2030 00:00:05"),
        ("02/01/2030 23:59:55", "02/02/2030 00:00:05"),
        ("1.2.30 23:59:55", "2.2.30 0:00:05"),
        ("01-Feb-2030 23:59:55", "02-Feb-2030 00:00:05"),
        ("47515.99994213", "47516.00005787"),
    ],
)
def test_clock_times_are_placed_by_the_recordings_start_across_midnight(written, first, second):
    timing = Timing(START, 60)
    file = written(
        f"S_HDR3|Ch 1|\nTime  |BIS |\nhh:mm:ss|%|\n{first}|  90.0|\n{second}|  40.5|\nTotal|130.5|"
    )
    assert course(file, timing) == [[5, 90], [15, 40.5]]
    assert timing.notices == []


def test_an_anonymised_date_leaves_the_time_of_day(written):
    timing = Timing(START, 60)
    assert course(written("time,bis\n1985-01-02 00:00:20,50\n"), timing) == [[30, 50]]
    assert "only times of day" in timing.notices[0]


def test_without_a_start_only_a_table_as_long_as_its_recording_is_placed(written):
    file, timing = written("time,bis\n08:00:00,90\n08:00:30,40\n"), Timing(None, 60)
    assert course(file, timing) == [[0, 90], [30, 40]]
    assert "taken to begin together" in timing.notices[0]
    with pytest.raises(InputError, match="clock_start"):
        course(file, Timing(None, 600))


def test_times_from_zero_are_elapsed_and_rows_of_one_stamp_share_its_tick(written):
    file = written("time,bis\n00:00:00,1\n00:00:00,2\n00:00:01,3\n")
    assert course(file) == [[0, 1], [0.5, 2], [1, 3]]
    assert course(file, Timing(START, 60, elapsed=False))[0] == [10, 1]


@pytest.mark.parametrize(
    "text",
    [
        "time_s;bis\n12,125;0,5\n1200;2\n",
        "time_s;bis\n12,1250;0,5\n1.200;2\n",
        'time_s,bis\n12.1250,0.5\n"1,200",2\n',
        "Time (ms)\tbis\n12125\t0.5\n1 200 000\t2\n",
    ],
)
def test_a_number_is_read_in_the_style_and_unit_of_its_table(written, text):
    assert course(written(text)) == [[12.125, 0.5], [1200, 2]]


def test_one_of_several_columns_of_a_name_must_be_chosen(written):
    file = written("time|bis|sr|bis|sr\n0|1|0|2|0\n")
    assert course(file, column="BIS#2") == [[0, 2]]
    with pytest.raises(InputError, match="bis#1, bis#2"):
        course(file)


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("Time,Stage\n0,W\n30,N2\n60,REM\n", {}),
        (
            "Night 1\nBeginn;Stadium\n23:59:50;W\n00:00:20;N2\n00:00:50;REM",
            {"time_column": "Beginn", "column": "Stadium"},
        ),
        ("# scored by AB\nW\nN2\nREM\n", {"epoch_s": 30}),
        ("Epoch\tSleep Stage\n1\tW\n3\tREM\n2\tN2\n", {"epoch_s": 30, "time_column": "Epoch"}),
        ("subject,onset,duration,stage\nb,0,90,N3\na,0,30,W\na,30,30,N2\na,60,30,REM\n", {}),
    ],
)
def test_a_hypnogram_gives_stages_that_last(written, text, settings):
    assert read_hypnogram(written(text), Timing(START, 90), {"subject": "a"}, **settings) == STAGES


def test_a_gap_in_a_list_of_epochs_is_refused(written):
    with pytest.raises(InputError, match="line 1: a line without a stage"):
        read_hypnogram(written("2\n\n3\n"), Timing(), {}, epoch_s=30)


def test_a_table_of_changes_serves_as_events_and_its_last_stage_stays_open(written):
    found = read_events(written("Time,Stage\n0,4.0\n40,5.0\n70,\n100,2.0\n"), notices=(notices := []))
    assert notices == ["the hypnogram's column 'time' is taken to be in seconds"]
    assert found == [(0, 40, "4"), (40, 30, "5"), (100, 0, "2")]


def test_an_edf_file_of_its_own_is_aligned_by_its_start(tmp_path):
    began = {"starttime": time(0, 0, 10), "recording": edfio.Recording(startdate=date(2030, 2, 2))}
    edfio.Edf([], annotations=[edfio.EdfAnnotation(*one) for one in STAGES], **began).write(
        tmp_path / "a.edf"
    )
    assert read_events(tmp_path / "a.edf", start=START) == [(at + 20, *rest) for at, *rest in STAGES]
    codes = edfio.EdfSignal(np.array([2.0, 2, -1]), 1 / 30, label="Hypnogram", physical_range=(-10, 100))
    edfio.Edf([codes], data_record_duration=30, **began).write(tmp_path / "b.edf")
    assert read_events(tmp_path / "b.edf", start=START) == [(20, 60, "2"), (80, 30, "-1")]
    assert course(tmp_path / "b.edf", column="hypnogram") == [[20, 2], [50, 2], [80, -1]]


READERS = {
    "events": read_events,
    "monitor": lambda file: read_course(file, "time_s", "bis", {"subject": "a"}, Timing(START, 60)),
    "hypnogram": lambda file: read_hypnogram(file, Timing(None, 90), {}, epoch_s=30),
}
TABLES = [
    b"onset\tduration\ttrial_type\tbis\n1.5\t0\tgo\t3\n12\t2,5\tbad\t\n",
    b"Title\nTime|BIS|Stage\n01/02/2030 23:59:55|90.5|W\n02/02/2030 00:00:05|--|2\n",
    b"subject,time (min),duration,bis,stage\na,0,1,9,W\na,1,1,8,N1\n",
    b"epoch;stage;bis\n1;W;1\n2;R;2\n",
    b"0\n2\n3\n",
]
PIECES = [
    *(bytes([one]) for one in b'\n\r\t,;|:/"#-. 09\0\xff'),
    b"1e308",
    b"-1e308",
    b"99999",
    b"PM",
    b"n/a",
    b"",
]


def damaged(content, rng, pieces):
    for _ in range(rng.integers(1, 4)):
        at = rng.integers(len(content) + 1)
        content = content[:at] + pieces[rng.integers(len(pieces))] + content[at + rng.integers(3) ** 2 :]
    return content


@pytest.mark.parametrize("reader", READERS)
def test_any_file_gives_finite_times_or_a_line_with_the_cause(tmp_path, reader):
    rng, (table, edf) = np.random.default_rng(0), (tmp_path / "a.csv", tmp_path / "a.edf")
    signal = edfio.EdfSignal(np.arange(4.0), 1, label="bis")
    whole = edfio.Edf([signal], annotations=[edfio.EdfAnnotation(*STAGES[0])]).to_bytes()
    n_read, refusals = 0, []
    for turn in range(360):
        file = table if turn % 6 else edf
        content = bytearray(damaged(TABLES[turn % 5], rng, PIECES) if file == table else whole)
        if file == edf:
            content[rng.integers(len(content))] = rng.choice(list(b"0 9-.+\0\x14\xff"))
        file.write_bytes(content)
        try:
            with suppress(UnavailableError):
                found = READERS[reader](file)
                assert np.isfinite(found[0] if reader == "monitor" else [one[:2] for one in found]).all()
                n_read += 1
        except InputError as error:
            refusals += [(file, fault) for fault in error.faults]
    assert n_read > 30 < len(refusals)
    assert [one for file, one in refusals if "\n" in str(one) or str(file) not in one.place] == []
