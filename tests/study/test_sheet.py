import io
import random

import openpyxl
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import Event, read_events
from hypnoflow.study.sheet import read_sheet

CLEAN = "subject\tcondition\tpath\tstart\tdose\n01\twäch\ta.edf\t1.5\t2\n1\tdeep\tb.edf\t\tn/a\n"


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "sheet.tsv").write_bytes(text.encode(encoding))
    return [(row.id, row.labels, row.path, row.start_s) for row in read_sheet(tmp_path / "sheet.tsv")]


def test_identifiers_stay_text_and_paths_are_beside_the_sheet(tmp_path):
    first, second = read(tmp_path, CLEAN)
    assert (first[1]["subject"], second[1]["subject"]) == ("01", "1")
    assert first[2:] == (tmp_path / "a.edf", 1.5)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-16"),
        (CLEAN, "cp1252"),
        (CLEAN.replace("\n", "\r\n"), "utf-8-sig"),
        (CLEAN.replace("\t", ";").replace("1.5", "1,5"), "utf-8"),
        ("My rats\n\n" + CLEAN.replace("subject", " Subject ") + "\t\t\n", "utf-8"),
    ],
)
def test_a_spreadsheets_habits_change_nothing(tmp_path, text, encoding):
    assert read(tmp_path, text, encoding) == read(tmp_path, CLEAN)


@pytest.mark.parametrize("label", ["wäch".encode() + b"\xe9", "清醒".encode("gbk")])
def test_text_that_would_be_garbled_is_refused(tmp_path, label):
    with pytest.raises(InputError, match="save it as UTF-8"):
        read(tmp_path, CLEAN.replace("wäch", label.decode("latin-1")), "latin-1")


def test_adding_a_row_renames_no_other(tmp_path):
    assert read(tmp_path, CLEAN + "02\tdeep\tc.edf\n")[:2] == read(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("subject\tfile\n1\ta\n", "needs the columns subject, path"),
        ("subject\tpath\n", "lists no recordings"),
        ("subject\tpath\n\ta\n", "line 2: 'subject' is empty"),
        ("subject\tpath\n1\ta\n1\ta\n", "lines 2 and 3"),
        ("subject\tpath\tbad\n1\ta\tCz\n", "name it 'bads'"),
        ("subject\tpath\tstart\n1\ta\t1,234\n", "not a plain number"),
        ("subject\tpath\tstart\tstop\n1\ta\t5\t2\n", "stop must come after"),
        ("subject\tpath\tcondition\n1\ta\tAwake\n2\tb\tawake\n", "spelt in several ways"),
        ("subject\tpath\tsession\n1\ta\tday 1\n1\tb\tday\xa01\n", "spelt in several ways"),
        ("subject\tpath\n1\ta\tstray\n", "under no column"),
    ],
)
def test_faults_are_named_with_the_file(tmp_path, text, cause):
    with pytest.raises(InputError, match=rf"sheet\.tsv.*{cause}"):
        read(tmp_path, text)


def test_an_events_table_is_sorted_and_keeps_its_labels_as_text(tmp_path):
    (tmp_path / "events.tsv").write_text("onset\tduration\ttrial_type\n2\tn/a\t01\n1\t0.5\tbad_move\n")
    events = read_events(tmp_path / "events.tsv")
    assert events == [Event(1, 0.5, "bad_move"), Event(2, 0, "01")]
    assert [event.is_bad for event in events] == [True, False]


@pytest.mark.parametrize("cell", ["1,200.5", "1.200,5", "1\xa0200,5", "1'200.5"])
def test_marks_between_thousands_are_read_where_they_leave_no_doubt(tmp_path, cell):
    assert read(tmp_path, CLEAN.replace("1.5", cell))[0][3] == 1200.5
    assert read(tmp_path, CLEAN.replace("1.5", "1.200"))[0][3] == 1.2


def test_only_a_reason_excludes(tmp_path):
    kept, reasons = (
        ["", "0", "0.0", "0,00", "NA", "nan", "N", "FALSE", "None", "-"],
        ["1.0", "Y", "no signal"],
    )
    lines = [f"{number}\ta.edf\t{cell}" for number, cell in enumerate(kept + reasons)]
    (tmp_path / "sheet.tsv").write_text("\n".join(["subject\tpath\texclude", *lines]))
    assert [row.exclude for row in read_sheet(tmp_path / "sheet.tsv")] == [None] * len(kept) + reasons


def test_what_r_writes_for_missing_is_missing_with_a_notice_but_for_a_subject(tmp_path):
    header = "subject,path,condition,events,bads,start,dose,ion"
    (tmp_path / "sheet.csv").write_text(f"{header}\nNA,a,NA,NA,NA,NA,NA,Na\n")
    (row,) = read_sheet(tmp_path / "sheet.csv", notices := [])
    assert (row.subject, row.condition, row.files, row.bads, row.start_s) == ("NA", "n/a", {}, (), None)
    assert row.covariates == {"dose": "n/a", "ion": "Na"}
    assert notices[0].startswith("'NA' is read as a missing value in: bads, condition, dose, events, start;")


def test_a_covariate_that_is_spelt_in_two_ways_gets_a_notice(tmp_path):
    (tmp_path / "sheet.csv").write_text("subject,path,sex\n1,a,f\n2,b,F\n3,c,m\n")
    read_sheet(tmp_path / "sheet.csv", notices := [])
    assert [text.rpartition(": ")[2] for text in notices] == ["F, f"]


PIECES = [
    *"\t\t\n\n\r,;\"'=~/\\.-\0\x0c\x85\u2028\ufeff²٣",
    '"a\nb"',
    "NA",
    "1e999",
    "x" * 300,
    "subject",
    "stop",
]


@pytest.mark.parametrize("suffix", ["tsv", "xlsx"])
def test_any_damage_gives_recordings_or_one_line_for_each_fault(tmp_path, suffix):
    rng, path, n_read = random.Random(0), tmp_path / f"sheet.{suffix}", 0
    book = openpyxl.Workbook()
    for line in CLEAN.splitlines():
        book.active.append(line.split("\t"))
    book.save(saved := io.BytesIO())
    clean = saved.getvalue() if suffix == "xlsx" else CLEAN.encode()
    for _ in range(30 if suffix == "xlsx" else 400):
        content = bytearray(clean)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(content))
            content[at : at + rng.choice([0, 1, 4])] = rng.choice(
                [*map(str.encode, PIECES), rng.randbytes(1)]
            )
        path.write_bytes(content)
        try:
            rows = read_sheet(path)
        except InputError as error:
            lines = str(error).splitlines()
            assert len(lines) == len(error.faults), content
            assert all(line.startswith(str(path)) for line in lines), content
        else:
            n_read += 1
            assert len({row.id for row in rows}) == len(rows) > 0
    assert n_read > 40 or suffix == "xlsx"
