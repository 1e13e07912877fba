"""Confounds and censoring, on a table that fMRIPrep wrote and that nilearn ships."""

import shutil
from importlib.metadata import distribution

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.io.censor_settings import CensorSettings
from hypnoflow.io.censoring import Censoring, find_censored
from hypnoflow.io.confounds import read_confounds, require_matches

TABLE = distribution("nilearn").locate_file(
    "nilearn/interfaces/fmriprep/data/no_nonsteady_desc-confounds_regressors.tsv"
)
N_VOLUMES = 30
WHOLE = range(N_VOLUMES)


@pytest.mark.parametrize(
    ("names", "columns"),
    [
        (["trans_?", "csf"], ["trans_x", "trans_y", "trans_z", "csf"]),
        (["A_comp_cor_0[0-2]"], ["a_comp_cor_00", "a_comp_cor_01", "a_comp_cor_02"]),
        (["cosine01", "cosine*"], ["cosine01", "cosine00", "cosine02", "cosine03"]),
    ],
)
def test_wildcards_match_columns_once_each(names, columns):
    np.testing.assert_allclose(read_confounds(TABLE, names, N_VOLUMES), pd.read_csv(TABLE, sep="\t")[columns])


def test_a_pattern_that_matches_nothing_is_refused():
    with pytest.raises(InputError, match=r"no column matches 'tran_\*'; did you mean 'trans_"):
        read_confounds(TABLE, ["csf", "tran_*"], N_VOLUMES)


def test_a_column_may_have_brackets_in_its_own_name(tmp_path):
    (tmp_path / "c.csv").write_text("x [mm],x m\n1,5\n2,6\n")
    assert read_confounds(tmp_path / "c.csv", ["x [mm]"], 2).tolist() == [[1], [2]]


@pytest.mark.parametrize(("fd_mm", "std_dvars", "stretch"), [(0.15, 9, 1), (0.15, 9, 5), (0.2, 1.15, 3)])
def test_the_censored_volumes_are_those_of_nilearn(tmp_path, fd_mm, std_dvars, stretch):
    from nilearn.interfaces.fmriprep import load_confounds

    shutil.copy(TABLE, tmp_path / "sub-01_task-rest_desc-confounds_regressors.tsv")
    (tmp_path / "sub-01_task-rest_desc-confounds_regressors.json").write_text("{}")
    (image := tmp_path / "sub-01_task-rest_space-MNI_desc-preproc_bold.nii.gz").touch()
    limits = {"fd_threshold": fd_mm, "std_dvars_threshold": std_dvars}
    _, kept = load_confounds(str(image), ("motion", "scrub"), scrub=stretch, **limits)
    settings = CensorSettings(fd_mm=fd_mm, std_dvars=std_dvars, min_stretch=stretch)
    found = find_censored(settings, TABLE, WHOLE, N_VOLUMES, fd_mm=np.full(N_VOLUMES, 9), measure_dvars=list)
    assert 0 < len(kept) < N_VOLUMES
    assert np.flatnonzero(~found.is_censored).tolist() == kept.tolist()


def test_a_still_run_loses_nothing():
    found = find_censored(CensorSettings(std_dvars=1.5), TABLE, WHOLE, N_VOLUMES)
    assert found.counts == {"n_censored": 0, "censored_share": 0}


def test_a_missing_first_displacement_is_no_outlier_and_a_span_keeps_its_place(tmp_path):
    (table := tmp_path / "c.tsv").write_text("framewise_displacement\nn/a\n0\n0\n9\n0\n0\n0\n")
    settings = CensorSettings(before=1, after=2)
    assert np.flatnonzero(find_censored(settings, table, range(7), 7).is_censored).tolist() == [2, 3, 4, 5]
    found = find_censored(settings, table, range(3, 7), 7)
    assert Censoring.from_arrays(found.to_arrays()).is_censored.tolist() == [True, True, True, False]
    with pytest.raises(ExcludedError, match="3 of its 4 volumes are censored"):
        found.require_enough(settings)


def test_measured_traces_stand_in_for_a_table():
    traces = {"fd_mm": np.array([0, 0.6, 0.5, 0]), "measure_dvars": lambda: np.array([np.nan, 1, 1, 2])}
    found = find_censored(CensorSettings(std_dvars=1.5), None, range(4), 4, **traces)
    assert found.is_censored.tolist() == [False, True, False, True]


def test_a_limit_that_cannot_be_applied_is_refused():
    with pytest.raises(InputError, match=r"no confounds table, which censor\.fd_mm needs"):
        find_censored(CensorSettings(), None, WHOLE, N_VOLUMES)
    with pytest.raises(ValidationError, match="needs fd_mm or std_dvars"):
        CensorSettings(fd_mm=None)


def test_a_wildcard_needs_to_match_in_some_run_only(tmp_path):
    (still := tmp_path / "still.tsv").write_text("trans_x\nNA\n1\n3\n")
    (moved := tmp_path / "moved.tsv").write_text("trans_x\tmotion_outlier00\n1\t0\n2\t1\n3\t0\n")
    names, notices = ["trans_?", "motion_outlier*"], []
    require_matches([still, None, moved], names, "confounds")
    assert read_confounds(still, names, 3, notices).tolist() == [[2], [1], [3]]
    assert notices == ["its confounds have no column that matches 'motion_outlier*'"]
    assert read_confounds(still, names[1:], 3, notices).shape == (3, 0)
    with pytest.raises(InputError, match=r"confounds: no column matches 'motion_outlier\*'"):
        require_matches([still, still], names, "confounds")
