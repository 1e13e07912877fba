"""The demo as a reader meets it."""

import re
import shutil
import zipfile
from collections import Counter

import numpy as np
import pytest
from PIL import Image

from hypnoflow.io.tables import read_table
from tests.browser import ABSENT, chromium, faults, has_chromium
from tests.pages import all_pages, broken_links, dataset_pages, unlisted_columns
from tests.studies import example, snakemake, write_sheet, write_study

pytestmark = pytest.mark.slow


def test_the_pages_are_whole_when_moved_and_ask_nothing_of_the_network(demo, tmp_path):
    moved = shutil.copytree(
        demo, tmp_path / "moved", ignore=shutil.ignore_patterns("work", "simulated", ".*")
    )
    assert len(all_pages(moved)) > 200
    assert broken_links(moved) == []
    assert not re.search(r"url\(|@import", (moved / "_pages/site.css").read_text())


@pytest.mark.skipif(not has_chromium(), reason=ABSENT)
def test_each_kind_of_page_of_each_dataset_is_sound_in_a_narrow_browser(demo):
    kinds = ("index.html", "recordings/*", "tables/*-recordings.html")
    pages = [min(folder.glob(kind)) for folder in demo.glob("_pages/*/") for kind in kinds]
    with chromium(width_px=400) as browser:
        opened = [demo / "index.html", demo / "_pages/_across.html", *pages]
        assert [fault for page in opened for fault in faults(browser, page)] == []


def test_the_datasets_show_every_claim_and_the_methods_that_were_used(demo):
    text = dataset_pages(demo)
    claims = Counter(verdict for file in demo.glob("*/claims.tsv") for verdict in read_table(file)["verdict"])
    assert {verdict: text.count(f'<article class="claim {verdict}"') for verdict in claims} == claims
    assert claims["holds"] >= 0.9 * claims.total()
    assert not claims["untestable"]
    assert text.count('class="methods"') == len(list(demo.glob("*/claims.tsv")))
    assert "the first 40 good trials were kept" in text  # the paper has 90


def test_each_recordings_page_has_its_raw_signal_and_accounts_for_what_the_tables_count(demo):
    counted = {
        "evoked": ("trials", "n_trials"),
        "ssvep": ("trials", "n_trials"),
        "burst": ("volumes", "n_volumes"),
    }
    for file in demo.glob("*/*/tables/recordings.tsv"):
        dataset, analysis = file.relative_to(demo).parts[:2]
        for row in read_table(file).to_dict("records"):
            text = (demo / f"_pages/{dataset}/recordings/{row['recording']}.html").read_text(encoding="utf-8")
            assert 'alt="Raw signal"' in text
            found = re.findall(r"(\w+) of its (\d+) (\w+)[^<]* left out", text.replace(",", ""))
            shares = {unit: (int(lost.replace("None", "0")), int(total)) for lost, total, unit in found}
            if analysis in counted:
                unit, column = counted[analysis]
                assert shares[unit][1] - shares[unit][0] == row[column], row["recording"]
            elif analysis == "states":
                lost, total = shares["windows"]
                assert lost / total == pytest.approx(row["artifact_share"] + row["outlier_share"])
            elif analysis == "waves":
                assert "segments" in shares


def test_every_column_and_measure_has_an_entry_in_a_glossary(demo):
    assert unlisted_columns(demo) == []


def test_every_table_and_figure_is_marked_as_simulated(demo):
    for file in demo.glob("*/*/tables/*.tsv"):
        assert read_table(file)["simulated"].all(), file
    for file in demo.glob("[!_]*/*/figures/*.rst"):
        assert "simulated" in file.read_text(), file


def test_nothing_is_cut_off_at_the_edge_of_a_figure(demo):
    def is_cut(file):
        grey = np.asarray(Image.open(file).convert("L"))
        return min(grey[[0, -1]].min(), grey[:, [0, -1]].min()) < 200

    assert list(filter(is_cut, demo.glob("*/*/figures/*.png"))) == []


def test_the_overview_scales_each_contrast_by_its_spread(demo):
    effects = read_table(demo / "_across/overview/tables/effects.tsv").dropna(subset="estimate")
    assert set(effects["analysis"]) == {"evoked", "waves", "ssvep", "states"}
    row = effects.query("measure == 'pcist' and contrast == 'propofol'").iloc[0]
    test = (
        read_table(demo / "evoked-demo/evoked/tables/contrasts.tsv")
        .set_index(["measure", "contrast"])
        .loc["pcist", "propofol"]
    )
    spread = np.sqrt(test["n_first"] * (test["sem_first"] ** 2 + test["sem_second"] ** 2) / 2)
    assert row["estimate"] == pytest.approx(test["estimate"] / spread)
    assert row["ci_high"] < 0
    assert "movement_index" not in set(effects["measure"])  # it is 1 in every control


def test_one_dataset_takes_two_analyses_and_is_ingested_once(demo):
    for analysis in ("waves", "states"):
        assert (
            read_table(demo / f"waves-ecog/{analysis}/tables/recordings.tsv")["condition"].tolist()
            == ["eyes-open", "eyes-closed", "sleep"] * 6
        )
    assert len(list(demo.glob("waves-ecog/work/ingest/*"))) == 6


def test_snakemakes_own_report_has_categories_and_captions(demo, tmp_path):
    snakemake(demo.parent / "study.yaml", "--report", tmp_path / "report.zip")
    with zipfile.ZipFile(tmp_path / "report.zip") as archive:
        report = archive.read("report/report.html").decode()
    assert "ssvep-flies" in report
    assert "The two that differ most" in report


def test_the_manuals_imaging_examples_run(demo, tmp_path):
    """On one simulated run each, under the file names that the manual gives."""
    rats, people = demo / "burst-rat/simulated/bids", demo / "waves-hcp/simulated/human"
    (tmp_path / "space").symlink_to(rats / "derivatives/template")
    (tmp_path / "maps").symlink_to(people / "space")
    write_sheet(tmp_path / "rats.tsv", [{"subject": 1, "path": min(rats.rglob("*_bold.nii*"))}])
    write_sheet(tmp_path / "runs.tsv", [{"subject": 1, "path": people / "sub01/rest1.dtseries.nii"}])
    config = write_study(tmp_path, rats=example("my-rats"), rest=example("rest"))
    snakemake(config, "rats/claims.tsv", "rest/claims.tsv")
    assert read_table(tmp_path / "results/rats/burst/tables/components.tsv")["pc"].tolist() == [1, 2, 3, 4, 5]
    assert read_table(tmp_path / "results/rest/waves/tables/summary.tsv").loc[0, "reference_r"] > 0.5
