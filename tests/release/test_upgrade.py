"""A study that was made with a release is brought up to date by today's code, and loses nothing."""

import io
import shutil
import subprocess
import tarfile
import time

import pandas as pd
import pytest

from tests.release.surface import TINY_STUDY, result_files
from tests.release.test_surface import RELEASES
from tests.studies import ROOT, small_study, snakemake, write_study

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module", params=RELEASES)
def upgraded(request, tmp_path_factory):
    """Return the release's name, a copy of the results that it gave, and the results after the upgrade."""
    folder = tmp_path_factory.mktemp("upgrade")
    archive = subprocess.run(["git", "archive", request.param], cwd=ROOT, capture_output=True, check=False)
    if archive.returncode:
        pytest.skip(f"this copy has no git history with {request.param}")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "release", filter="data")
    small_study(folder)
    with_a_sheet = {"recordings": "sheet.tsv", "analyses": ["evoked"], "evoked": {"wavelets": {"step_hz": 6}}}
    config = write_study(folder, mine=with_a_sheet, **TINY_STUDY)
    snakemake(config, root=folder / "release")
    shutil.copytree(folder / "results", folder / "before", ignore=shutil.ignore_patterns("work", "simulated"))
    started_s = time.time()
    snakemake(config)
    # A file that today's code no longer writes would linger from the first run, and pass for kept.
    for path in result_files(folder / "results"):
        assert (folder / "results" / path).stat().st_mtime > started_s, f"{path} was not written again"
    return request.param, folder / "before", folder / "results"


def test_every_released_result_path_and_column_remains(upgraded):
    release, _, after = upgraded
    found = result_files(after)
    assert set(RELEASES[release]["results"]) - set(found) == set()
    gone = {
        path: set(old.split()) - set(found[path].split())
        for path, old in RELEASES[release]["results"].items()
    }
    assert {path: names for path, names in gone.items() if names} == {}


def test_every_table_keeps_its_values(upgraded):
    _, before, after = upgraded
    paths = [path for path in result_files(before) if path.endswith(".tsv")]
    assert len(paths) > 100
    for path in paths:
        old, new = (pd.read_csv(folder / path, sep="\t") for folder in (before, after))
        pd.testing.assert_frame_equal(new[old.columns], old, rtol=1e-9, obj=path)


def test_a_further_run_does_nothing(upgraded):
    assert "Nothing to be done" in snakemake(upgraded[2].parent / "study.yaml")
