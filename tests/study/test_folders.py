"""Folders as labs and deposits keep them: read in place, and through `hypnoflow init`."""

import json
import shutil

import mne_bids
import nibabel
import numpy as np
import pytest
from scipy.io import savemat

from hypnoflow.cli import main
from hypnoflow.core.errors import InputError
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import read_events
from hypnoflow.io.images import open_run
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses
from tests import formats
from tests.studies import write_study


def rows_of(folder, /, **dataset):
    return load_study(write_study(folder, mine=dataset), analyses(), {}).datasets["mine"].rows


def initialised(folder, output):
    assert main(["init", str(folder), "--output", str(output)]) == 0
    (dataset,) = load_study(output / "study.yaml", analyses(), {}).datasets.values()
    return dataset


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()


def save_run(path):
    path.parent.mkdir(parents=True, exist_ok=True)
    nibabel.Nifti1Image(np.ones((4, 4, 4, 3), np.float32), np.eye(4)).to_filename(path)
    return path


@pytest.fixture(scope="module")
def eeg(tmp_path_factory):
    root, raw = tmp_path_factory.mktemp("bids"), formats.RAW.copy()
    raw.set_channel_types({"ch4": "eog"}).info["bads"] = ["ch2"]
    for subject, task in (("01", "awake"), ("01", "propofol"), ("1", "awake")):
        path = mne_bids.BIDSPath(subject, task=task, root=root)
        mne_bids.write_raw_bids(raw, path, format="EDF", allow_preload=True, verbose="ERROR")
    return root


def test_bids_from_mne_bids_has_its_conditions_events_types_and_bad_channels(eeg, tmp_path):
    rows = rows_of(tmp_path, bids=str(eeg), analyses="evoked")
    assert [(row.subject, row.condition) for row in rows] == [
        ("01", "awake"),
        ("01", "propofol"),
        ("1", "awake"),
    ]
    assert [event.onset_s for event in read_events(rows[0].events)] == list(formats.ONSETS_S)
    signal = open_signal(rows[0].path, ReadSettings())
    assert (signal.brain_channels, signal.data.info["bads"]) == (["ch1", "ch2", "ch3"], ["ch2"])


def test_init_lists_the_same_recordings_and_its_config_passes_check(eeg, tmp_path):
    dataset, expected = (
        initialised(eeg, tmp_path),
        rows_of(tmp_path / "other", bids=str(eeg), analyses="evoked"),
    )
    assert [(one.labels, one.path, one.files) for one in dataset.rows] == [
        (one.labels, one.path, one.files) for one in expected
    ]
    assert dataset.blocks["evoked"].settings.event == ("stim",)
    assert main(["check", str(tmp_path / "study.yaml")]) == 0


@pytest.mark.parametrize("name", ["study.yaml", "recordings.tsv"])
def test_init_overwrites_nothing(eeg, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert main(["init", str(eeg), "--output", str(tmp_path)]) == 1
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [(name, "mine")]


def test_real_bids_metadata_and_a_table_of_scans_inside_func(shared, tmp_path):
    root = shutil.copytree(
        shared / "data/formats/bids-layouts/rat-ds003929", tmp_path / "rats", copy_function=shutil.copyfile
    )
    for sidecar in root.rglob("sub-*.json"):
        save_run(sidecar.with_suffix(".nii.gz"))
    bold = next(root.rglob("*_bold.nii.gz"))
    (bold.parent / "sub-415002_scans.tsv").write_text(f"filename\tdose\nfunc/{bold.name}\t2.5\n")
    (row,) = rows_of(tmp_path, bids="rats", analyses="burst")
    assert (row.subject, row.session, row.run) == ("415002", "1", "1")
    assert row.covariates == {"age": "3", "sex": "F", "dose": "2.5", "task": "rest"}
    assert row.files["anat"].name.endswith("run-1_T1w.nii.gz")
    assert (
        open_run(row.path).tr_s == json.loads(next(root.rglob("*_bold.json")).read_text())["RepetitionTime"]
    )


def test_a_linked_run_inherits_the_real_sidecar_at_the_top(shared, tmp_path):
    root = shutil.copytree(shared / "data/formats/bids-layouts/ds114", tmp_path / "ds114")
    (link := root / "sub-01/func/sub-01_task-fingerfootlips_bold.nii.gz").parent.mkdir(parents=True)
    link.symlink_to(save_run(tmp_path / "annex/object.nii.gz"))
    assert open_run(rows_of(tmp_path, bids="ds114", analyses="burst")[0].path).tr_s == 2.5


def test_real_uneven_timing_is_refused_by_name(shared, tmp_path):
    root = shutil.copytree(shared / "data/formats/bids-layouts/volume_timing", tmp_path / "uneven")
    with pytest.raises(InputError, match="VolumeTiming"):
        open_run(save_run(root / "sub-01/func/sub-01_task-rest_acq-clusteredST_bold.nii"))


def test_fmriprep_needs_a_space_and_brings_its_mask_and_confounds(tmp_path):
    stem, endings = "sub-01/func/sub-01_task-rest_", ("preproc_bold.nii.gz", "brain_mask.nii.gz")
    names = [f"{stem}space-{space}_desc-{ending}" for space in ("MNI", "T1w") for ending in endings]
    surfaces = [f"{stem}hemi-{side}_space-fsaverage5_bold.func.gii" for side in "LR"]
    touch(
        tmp_path / "out",
        "dataset_description.json",
        f"{stem}desc-confounds_timeseries.tsv",
        *names,
        *surfaces,
    )
    with pytest.raises(InputError, match=r"select: \{space: T1w\}"):
        rows_of(tmp_path, bids="out", analyses="burst")
    with pytest.raises(InputError, match="no file has space 'mni'"):
        rows_of(tmp_path, bids="out", analyses="burst", select={"space": "mni"})
    (row,) = rows_of(tmp_path, bids="out", analyses="burst", select={"space": "MNI"})
    assert (row.path, row.files["mask"]) == (tmp_path / "out" / names[0], tmp_path / "out" / names[1])
    assert row.files["confounds"].name.endswith("timeseries.tsv")
    assert [row.path for row in rows_of(tmp_path, bids="out", analyses="waves")] == [
        tmp_path / "out" / surfaces[0]
    ]


def test_hcp(tmp_path):
    for run in ("rfMRI_REST1_LR", "rfMRI_REST2_RL"):
        endings = ("_Atlas_MSMAll_hp2000_clean.dtseries.nii", "_Atlas.dtseries.nii", "_hp2000_clean.nii.gz")
        touch(tmp_path / "hcp/100206/MNINonLinear/Results" / run, *(run + ending for ending in endings))
    dataset = initialised(tmp_path / "hcp", tmp_path / "new")
    assert [(row.subject, row.session, row.run) for row in dataset.rows] == [
        ("100206", "REST1", "LR"),
        ("100206", "REST2", "RL"),
    ]
    assert list(dataset.blocks) == ["waves"]
    assert rows_of(tmp_path, folder="hcp", analyses="burst")[0].path.name.endswith("clean.nii.gz")


def test_neurotycho_has_a_row_for_each_condition(tmp_path):
    touch(session := tmp_path / "20120730PF_Anesthesia+and+Sleep_Chibi_mat/Session1", "ECoG_ch1.mat")
    labels = [
        "AwakeEyesOpened-Start",
        "AwakeEyesOpened-End",
        "AnestheticInjection",
        "Sleeping Start",
        "Sleeping-End",
    ]
    marks = {"ConditionLabel": np.array(labels, dtype=object), "ConditionTime": [1.5, 60, 70, 100, 200]}
    savemat(session / "Condition.mat", marks)
    found = [
        (row.subject, row.condition, row.start_s, row.stop_s)
        for row in initialised(tmp_path, tmp_path / "new").rows
    ]
    assert found == [("Chibi", "eyes-open", 1.5, 60), ("Chibi", "sleep", 100, 200)]


@pytest.mark.parametrize("save", [formats.as_open_ephys, formats.as_fif, formats.as_csv, formats.as_tdt])
def test_loose_recordings_take_their_subject_from_their_folder(tmp_path, save):
    for subject in ("=1+1", "Zoë's {b}"):
        (tmp_path / "raw" / subject).mkdir(parents=True)
        save(tmp_path / "raw" / subject)
    assert [row.subject for row in initialised(tmp_path / "raw", tmp_path).rows] == ["=1+1", "Zoë's {b}"]
    assert "\n=" not in (tmp_path / "recordings.tsv").read_text()
    assert main(["check", str(tmp_path / "study.yaml")]) == 0
