"""What `hypnoflow init` makes of the names of loose files, and of a table of subjects."""

import pytest

from hypnoflow.cli import main
from hypnoflow.study.loose import guess
from hypnoflow.study.sheet import read_sheet


def touch(folder, names):
    for name in names.split():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.edf").touch()


def sheet_of(tmp_path, *flags):
    assert main(["init", str(tmp_path / "raw"), "--output", str(tmp_path), *flags]) == 0
    return read_sheet(tmp_path / "recordings.tsv")


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Subject00_1 Subject00_2", "Subject00:1 Subject00:2"),
        ("Subject00_1 Subject00_2 Subject03_2", "Subject00:1 Subject00:2 Subject03:2"),
        ("S001R01 S001R02 S002R02", "S001:01 S001:02 S002:02"),
        ("S001/S001R01 S001/S001R02 S002/S002R02", "S001:01 S001:02 S002:02"),
        ("rat_1_run-2_raw rat_1_run-3_raw", "rat_1:2 rat_1:3"),
        ("chb01_01 chb01_02 chb02_01", "chb01:01 chb01:02 chb02:01"),
        ("P1_awake_eeg P1_deep_eeg P2_Deep_eeg", "P1:1:awake P1:2:deep P2:1:deep"),
        ("K7_post K7_pre M2_pre", "K7:1:post K7:2:pre M2:1:pre"),
        ("awake/rat1 awake/rat2 deep/rat1", "rat1:1:awake rat2:1:awake rat1:2:deep"),
        ("sub-01_1 sub-01_2 sub-02_2", "01:1 01:2 02:2"),
        ("P1_20240105 P1_20240107 P2_20240105", "P1:1 P1:2 P2:1"),
        ("healthy/S1 healthy/S2 ill/S1", "healthy_S1:1:healthy healthy_S2:1:healthy ill_S1:1:ill"),
        ("Anna/rest Bob/rest", "Anna:1 Bob:1"),
        ("patient_01 patient_02", "patient_01:1 patient_02:1"),
        ("eeg_1 eeg_2", "eeg_1:1 eeg_2:1"),
        ("study2_1 study2_2", "study2_1:1 study2_2:1"),
        ("S1_K07 S1_K08", "S1_K07:1 S1_K08:1"),
    ],
)
def test_subjects_runs_and_conditions_are_guessed_from_names(tmp_path, names, expected):
    touch(tmp_path, names)
    found = [":".join(cell for key, cell in row.items() if key != "path") for row in guess(tmp_path).rows]
    assert found == expected.split()


@pytest.mark.parametrize("ids", [("Subject03", "Subject00"), ("3", "0"), ("subject 3", "SUBJECT_00")])
def test_runs_become_conditions_and_a_table_gives_covariates(tmp_path, capsys, ids):
    touch(tmp_path / "raw", "Subject00_1 Subject00_2 Subject03_2 Subject06_1")
    (tmp_path / "raw/info.csv").write_text("Age,Subject,Start\n0,{},9\n3,{},8\n".format(*ids))
    rows = sheet_of(tmp_path, "--conditions", "1=rest", "2=sums")
    assert [(row.condition, *row.covariates.values(), row.start_s) for row in rows] == [
        ("rest", "3", "8", None),
        ("sums", "3", "8", None),
        ("sums", "0", "9", None),
        ("rest", "n/a", "n/a", None),
    ]
    assert "info.csv has no row for Subject06" in capsys.readouterr().out


def test_a_table_of_something_else_is_passed_over(tmp_path):
    touch(tmp_path / "raw", "1 2")
    (tmp_path / "raw/doses.csv").write_text("step,dose\n1,0.5\n2,1\n")
    assert [row.covariates for row in sheet_of(tmp_path)] == [{}, {}]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--conditions 3=rest", "no recording has the run '3'"),
        ("--conditions rest", "is not RUN=NAME"),
        ("--subjects twice.csv", "lines 2 and 3 are both of S1"),
        ("--subjects others.csv", "no column names any of the subjects"),
    ],
)
def test_what_fits_nothing_is_refused_before_anything_is_written(tmp_path, monkeypatch, capsys, flags, cause):
    monkeypatch.chdir(tmp_path)
    touch(tmp_path / "raw", "S1_1 S1_2")
    (tmp_path / "twice.csv").write_text("id,age\nS1,20\nS1,21\n")
    (tmp_path / "others.csv").write_text("id,age\nK1,20\n")
    assert main(["init", "raw", *flags.split()]) == 1
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "recordings.tsv").exists()


def test_a_hypnogram_goes_to_its_own_recording_and_to_no_other(tmp_path):
    touch(tmp_path, "SC4001E0-PSG SC4001EC-Hypnogram SC4002E0-PSG SC4011E0-PSG SC4012EC-Hypnogram")
    found = {row["subject"]: row.get("events") for row in guess(tmp_path).rows}
    assert found.pop("SC4001E0-PSG") == str(tmp_path / "SC4001EC-Hypnogram.edf")
    assert found == dict.fromkeys(["SC4002E0-PSG", "SC4011E0-PSG", "SC4012EC-Hypnogram"])
