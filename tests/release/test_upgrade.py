"""A study that was made with a release is brought up to date by today's code, and loses nothing."""

import io
import re
import shutil
import subprocess
import tarfile
import time
from fnmatch import fnmatch
from functools import partial

import numpy as np
import pandas as pd
import pytest

from tests.release.surface import TINY_STUDY, result_files
from tests.release.test_surface import RELEASES
from tests.studies import ROOT, small_study, snakemake, write_study

pytestmark = pytest.mark.slow
MINE = {"recordings": "sheet.tsv", "analyses": ["evoked"], "evoked": {"wavelets": {"step_hz": 6}}}
STUDY = TINY_STUDY | {
    "mine": MINE,
    "unbridged": MINE | {"evoked": MINE["evoked"] | {"artifact_window": None}},
}
# The manual says that these settings undo the corrections which may move any column of an analysis.
UNDOING = {
    "unbridged": ("evoked", {"reject_on": "baseline"}),
    "cortex": ("waves", {"detrend_degree": 0}),
    "hours": ("states", {"outlier_db": {"brief": None}, "shortest_visit": 0}),
}
OF_VISITS = ("transitions", "visits", "states", "recordings")
SINGLE_PRECISION = 1e-5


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
    config = write_study(folder, **STUDY)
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


def test_every_column_keeps_its_values_or_the_manual_says_why_not(upgraded):
    _, before, after = upgraded
    paths = [path for path in result_files(before) if path.endswith(".tsv")]
    assert len(paths) > 100
    assert unexplained_changes(before, after, paths, corrected_columns()) == []


def test_the_manuals_settings_undo_the_corrections_of_whole_analyses(upgraded, tmp_path):
    _, before, _ = upgraded
    small_study(tmp_path)
    undone = {
        name: STUDY[name] | {analysis: STUDY[name].get(analysis, {}) | settings}
        for name, (analysis, settings) in UNDOING.items()
    }
    snakemake(write_study(tmp_path, **undone))
    paths = [path for path in result_files(before) if path.endswith(".tsv") and path.split("/")[0] in undone]
    assert len(paths) > 50
    whole = ("evoked/*/*", "waves/*/*", *(f"states/{table}/*" for table in ("*", *OF_VISITS)))
    by_name = [pattern for pattern in corrected_columns() if pattern not in whole]
    assert unexplained_changes(before, tmp_path / "results", paths, by_name, SINGLE_PRECISION) == []


def unexplained_changes(before, after, paths, corrected, rounding=0):
    """Return each table and column that has lost values, and that none of the patterns names."""
    changed = set()
    for path in paths:
        old, new = (pd.read_csv(folder / path, sep="\t") for folder in (before, after))
        table = "/".join(
            part for part in path.removesuffix(".tsv").split("/")[1:] if part not in ("tables", "maps")
        )
        changed |= {(table, column) for column in old if not is_kept(old[column], new[column], rounding)}
    return sorted(one for one in changed if not any(fnmatch("/".join(one), known) for known in corrected))


def corrected_columns():
    """Return the patterns `table/column` that the manual's table of corrections names."""
    lines = (ROOT / "docs/upgrading.md").read_text().splitlines()
    cells = [
        [re.findall("`(.+?)`", cell) for cell in line.split("|")[1:3]]
        for line in lines
        if line.startswith("| `")
    ]
    return [f"{table}/{column}" for tables, columns in cells for table in tables for column in columns]


def is_kept(old, new, rounding):
    """Tell whether a column has its old values in their order. New rows may stand among them.

    `rounding` is a share of the column's largest value.
    """
    largest = np.abs(old[np.isfinite(old)].to_numpy()).max(initial=0) if old.dtype == float else 0
    near, remaining = partial(pytest.approx, rel=1e-9, abs=1e-12 + rounding * largest, nan_ok=True), iter(new)
    return all(
        any(one == other or (isinstance(one, float) and near(one) == other) for other in remaining)
        for one in old
    )


def test_a_further_run_does_nothing(upgraded):
    assert "Nothing to be done" in snakemake(upgraded[2].parent / "study.yaml")
