"""A study that was made with a release is brought up to date by today's code, and loses nothing."""

import io
import shutil
import subprocess
import tarfile
import time

import pytest

from tests.release.comparison import changed_columns, corrected_columns, table_name
from tests.release.surface import TINY_STUDY, result_files
from tests.release.test_surface import RELEASES
from tests.studies import ROOT, small_study, snakemake, write_study

pytestmark = pytest.mark.slow
MINE = {"recordings": "sheet.tsv", "analyses": ["evoked"], "evoked": {"wavelets": {"step_hz": 6}}}
# The release's simulated people have another brain than today's, with these regions and this line through it.
ITS_REGIONS = ("cortex", "visual", "v1", "cingulate", "striatum", "cerebellum", "ventricles", "lateral")
ITS_BRAIN = {
    "regions": {name: label for label, name in enumerate(ITS_REGIONS, start=1)},
    "line_profile": [[19, 0, 3.6], [0, 0, 3.6]],
}
# Its simulated cortex is no standard one, and lacks the maps and nuclei that today's simulator would name.
ITS_CORTEX = dict.fromkeys(("eccentricity", "somatotopy", "registered_to")) | {
    "structures": {"dorsal_raphe": 1}
}
STUDY = TINY_STUDY | {
    "people": TINY_STUDY["people"] | {"burst": TINY_STUDY["people"]["burst"] | ITS_BRAIN},
    "mine": MINE,
    "unbridged": MINE | {"evoked": MINE["evoked"] | {"artifact_window": None}},
}
# Values are held against the latest release, which was held against the one before it.
LATEST, ITS_VERSION = "1aa1877", 2


@pytest.fixture(scope="module", params=sorted(RELEASES, key=LATEST.__ne__))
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
    snakemake(config, "--executor", "local", root=folder / "release")
    shutil.copytree(folder / "results", folder / "before", ignore=shutil.ignore_patterns("work", "simulated"))
    if request.param == LATEST:  # the raw files stay the release's, so that a changed simulator hides nothing
        template = folder / "results/people/simulated/bids/derivatives/template"
        for side in ("left", "right"):
            shutil.copy(template / "cortex.surf.gii", template / f"{side}.surf.gii")
        write_study(folder, **STUDY | {"cortex": STUDY["cortex"] | {"waves": ITS_CORTEX}})
        simulated = (path.relative_to(folder / "results") for path in folder.glob("results/*/simulated/*"))
        snakemake(config, "--touch", *simulated)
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


@pytest.mark.parametrize("upgraded", [LATEST], indirect=True)
def test_every_row_keeps_its_values_or_the_manual_says_why_not(upgraded):
    _, before, after = upgraded
    paths = [path for path in result_files(before) if path.endswith(".tsv") and not path.startswith("_pages")]
    assert len(paths) > 100
    corrected, changed = corrected_columns(ITS_VERSION), set()
    for path in paths:
        exempt = [column for table, column in corrected if table == table_name(path)]
        changed |= {(table_name(path), one) for one in changed_columns(before / path, after / path, exempt)}
    assert sorted(changed) == []


def test_a_further_run_does_nothing(upgraded):
    assert "Nothing to be done" in snakemake(upgraded[2].parent / "study.yaml")
