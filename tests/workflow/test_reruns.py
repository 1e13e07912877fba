"""A change redoes what depends on it, and nothing else."""

import shutil

import pytest

from tests.studies import ROOT, planned_jobs, snakemake, stimulated_raw, write_sheet, write_study

AFTER_FEATURES = {"evoked_collect", "evoked_statistics", "evoked_figures", "summary", "page"}


def configure(folder, **evoked):
    rows = [{"subject": name, "path": f"{name}_raw.fif"} for name in "ab"]
    dataset = {
        "recordings": write_sheet(folder / "sheet.tsv", rows),
        "analyses": ["evoked"],
        "evoked": evoked,
    }
    return write_study(folder, mine=dataset)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A finished run, with a copy of the workflow that tests may edit."""
    folder = tmp_path_factory.mktemp("reruns")
    for name in ("config", "envs", "profiles", "rules", "scripts"):
        shutil.copytree(ROOT / name, folder / "clone" / name)
    shutil.copy(ROOT / "Snakefile", folder / "clone")
    for seed, name in enumerate("ab"):
        stimulated_raw(seed).save(folder / f"{name}_raw.fif", verbose="ERROR")
    snakemake(configure(folder), root=folder / "clone")
    return folder


def test_a_second_run_does_nothing(folder):
    assert "Nothing to be done" in snakemake(configure(folder), root=folder / "clone")


@pytest.mark.parametrize(
    ("evoked", "rules"),
    [
        ({"pcist": {"k": 1.3}}, {"evoked_features", *AFTER_FEATURES}),
        ({"figures": {"channel": "B"}}, {"evoked_figures", "page"}),
    ],
)
def test_a_changed_setting(folder, evoked, rules):
    assert set(planned_jobs(configure(folder, **evoked), folder / "clone")) == rules


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        ("dsp/wavelets.py", {"evoked_features", *AFTER_FEATURES}),
        ("plot/style.py", {"evoked_figures", "page"}),
    ],
)
def test_an_edited_module(folder, module, rules):
    file = folder / "clone/scripts/hypnoflow" / module
    original = file.read_text()
    file.write_text(original + "\nEDITED = True\n")
    try:
        assert set(planned_jobs(configure(folder), folder / "clone")) == rules
    finally:
        file.write_text(original)


def test_a_replaced_raw_file(folder):
    stimulated_raw(seed=9).save(folder / "b_raw.fif", overwrite=True, verbose="ERROR")
    jobs = planned_jobs(configure(folder), folder / "clone")
    assert (jobs["ingest"], jobs["evoked_features"], jobs["page"]) == (1, 1, 1)
