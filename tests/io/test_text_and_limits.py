import gzip

import nibabel
import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.core.errors import InputError
from hypnoflow.io.events import read_events
from hypnoflow.io.images import open_run, read_volume
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.io.text import as_written, inert
from hypnoflow.study.sheet import read_sheet
from hypnoflow.study.yaml_file import read_yaml


@given(st.text("'=+-@ 1.a", max_size=6))
def test_any_text_is_made_inert_and_comes_back(text):
    assert as_written(inert(text)) == text
    assert not inert(text).startswith(("=", "@", "+a", "-a"))


def test_a_table_holds_no_formula_and_reads_back_as_it_was(tmp_path):
    table = pd.DataFrame({"subject": ["=1+1", "@a", "-1", "01"], "=b": [-1.5, 2, np.nan, 4]})
    write_table(table, tmp_path / "a.tsv")
    assert (tmp_path / "a.tsv").read_text() == "subject\t'=b\n'=1+1\t-1.5\n'@a\t2\n-1\tn/a\n01\t4\n"
    pd.testing.assert_frame_equal(read_table(tmp_path / "a.tsv"), table)


def test_na_in_an_events_table_is_missing_and_each_text_is_an_error(tmp_path):
    (file := tmp_path / "events.tsv").write_text(
        "onset\tduration\ttrial_type\n1\tn/a\tgo\nn/a\t1\tgo\n2\t1\tn/a\n"
    )
    assert read_events(file) == [(1, 0, "go")]
    file.write_text("onset\tduration\ttrial_type\nsoon\t0\tgo\n1\tlong\tgo\n")
    with pytest.raises(InputError, match=r"tsv, line 2: onset 'soon'.*\n.*tsv, line 3: duration 'long'"):
        read_events(file)


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.active["A4"].number_format = "00"
    book.save(path)
    return path


def test_a_workbook_gives_the_plain_sheet(tmp_path):
    rows = [
        ["My rats"],
        [],
        ["Subject ", "Path", "Dose"],
        [1, "a.edf", 0.1 + 0.2],
        [1, "b.edf"],
        ["NA", "c.edf", 2],
    ]
    found = read_sheet(workbook(tmp_path / "a.xlsx", rows))
    assert [(row.subject, row.number("dose")) for row in found] == [("01", 0.3), ("1", None), ("NA", 2)]
    assert found[0].place.endswith("line 4")


def test_a_formula_without_a_value_is_not_taken_as_empty(tmp_path):
    with pytest.raises(InputError, match="formula in C2"):
        read_sheet(workbook(tmp_path / "a.xlsx", [["subject", "path", "stop"], [1, "a.edf", "=2*60"]]))


ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#" * 1_000_001, "larger than 1 MB"),
        ("a: " + "[" * 5000, "20 levels"),
        (ALIASES, "100,000 values"),
        ("a: &a [*a]", "100,000 values"),
        ("a: !!python/object/apply:os.getcwd []", "not valid YAML"),
    ],
    ids=["size", "depth", "aliases", "cycle", "python"],
)
def test_a_config_beyond_the_limits_is_refused(tmp_path, text, cause):
    (tmp_path / "a.yaml").write_text(text)
    with pytest.raises(InputError, match=cause):
        read_yaml(tmp_path / "a.yaml")


def test_a_sheet_beyond_the_limit_is_refused(tmp_path):
    (tmp_path / "a.tsv").write_text("subject\tpath\n" + "1\ta\n" * 100_000)
    with pytest.raises(InputError, match="more than 100,000 lines"):
        read_sheet(tmp_path / "a.tsv")


@pytest.mark.parametrize("name", ["a.nii", "a.nii.gz"])
@pytest.mark.parametrize(("shape", "read"), [((30_000,) * 3, read_volume), ((4, 4, 4, 20), open_run)])
def test_a_header_that_claims_more_than_the_file_holds_is_refused(tmp_path, name, shape, read):
    header = nibabel.Nifti1Header()
    header.set_data_shape(shape)
    header["vox_offset"] = 352
    content = header.binaryblock + bytes(1000)
    (tmp_path / name).write_bytes(gzip.compress(content) if name.endswith("gz") else content)
    with pytest.raises(InputError, match="more than the file holds"):
        read(tmp_path / name)
