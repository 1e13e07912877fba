"""What a container is shown. No container is started."""

import shlex
from pathlib import Path

import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.templates import mni_file
from hypnoflow.study.load import load_study
from hypnoflow.workflow.container import apptainer_arguments
from hypnoflow.workflow.registry import analyses
from tests.release.surface import TINY_STUDY
from tests.studies import ROOT, write_sheet, write_study


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache/hypnoflow"


def touched(file):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.touch()
    return file


def study_of(tmp_path, rows, **dataset):
    (folder := tmp_path / "study").mkdir()
    sheet = write_sheet(folder / "sheet.tsv", [{"subject": at} | row for at, row in enumerate(rows)])
    config = write_study(folder, mine={"recordings": sheet, "analyses": ["evoked"]} | dataset)
    return load_study(config, analyses(), {})


def binds(study):
    words = shlex.split(apptainer_arguments(study))
    return {Path(path) for flag, path in zip(words[::2], words[1::2], strict=True) if flag == "--bind"}


def data_binds(study, cache):
    return binds(study) - {ROOT, cache, study.file.parent}


def test_a_simulated_study_needs_only_its_config_results_code_cache_and_template(tmp_path, cache):
    config = write_study(tmp_path / "study", **TINY_STUDY)
    study = load_study(config, analyses(), {"results": str(tmp_path / "elsewhere")})
    template = mni_file("t1").parent
    beyond_code = set() if template.is_relative_to(ROOT) else {template}  # a clone's .venv holds it
    assert binds(study) == {tmp_path / "study", tmp_path / "elsewhere", ROOT, cache} | beyond_code
    assert cache.is_dir()
    assert shlex.split(apptainer_arguments(study))[-2:] == ["--env", f"XDG_CACHE_HOME={cache.parent}"]


def test_the_files_of_the_sheet_and_of_the_settings_are_shown(tmp_path, cache):
    rows = [
        {"path": touched(tmp_path / "Anna's $data/a.nii"), "mask": touched(tmp_path / "masks/a.nii")},
        {"path": touched(tmp_path / "spoilt/b.nii"), "exclude": "moved"},
    ]
    burst = {"template": str(touched(tmp_path / "templates/rat.nii"))}
    shown = data_binds(study_of(tmp_path, rows, analyses=["burst"], burst=burst), cache)
    assert shown == {tmp_path / name for name in ("Anna's $data", "masks", "spoilt", "templates")}


def test_a_bids_dataset_is_shown_whole_and_a_link_with_its_target(tmp_path, cache):
    touched(tmp_path / "bids/dataset_description.json")
    (link := tmp_path / "bids/sub-01/eeg/sub-01_eeg.edf").parent.mkdir(parents=True)
    link.symlink_to(touched(tmp_path / "store/f3a9.edf"))
    assert data_binds(study_of(tmp_path, [{"path": link}]), cache) == {tmp_path / "bids", tmp_path / "store"}


def test_many_folders_become_the_one_that_holds_them(tmp_path, cache):
    rows = [{"path": touched(tmp_path / f"raw/rat{number}/day1/lfp/a.edf")} for number in range(50)]
    shown = binds(study_of(tmp_path, rows))
    assert tmp_path / "raw" in shown
    assert len(shown) == 4


def test_a_folder_whose_name_apptainer_would_split_is_shown_through_its_parent(tmp_path, cache):
    study = study_of(tmp_path, [{"path": touched(tmp_path / "raw/day 1, 10:30/a.edf")}])
    assert data_binds(study, cache) == {tmp_path / "raw"}


def test_such_a_folder_at_the_top_is_refused(tmp_path):
    study = load_study(write_study(tmp_path, **TINY_STUDY), analyses(), {"results": "/a,b/results"})
    with pytest.raises(InputError, match="/a,b/results: cannot be shown"):
        apptainer_arguments(study)
