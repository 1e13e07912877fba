"""The manual builds as a site, and its tutorial does what it says."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from hypnoflow.io.tables import read_table
from tests.studies import ROOT, hypnoflow

TUTORIAL, COHORT = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8").split("\n## A cohort")


def build(root, site):
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", site]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)


def squeezed(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_site_builds_with_every_link_and_loads_nothing_from_the_network(tmp_path):
    done = build(ROOT, tmp_path)
    assert done.returncode == 0, done.stderr
    assert "Snakemake" in (tmp_path / "index.html").read_text(encoding="utf-8")
    assert "Permission is hereby granted" in (tmp_path / "repository/LICENSE.html").read_text(
        encoding="utf-8"
    )
    for page in tmp_path.rglob("*.html"):
        assert not re.search(r'<(script|link|img) [^>]*"(https?:)?//', page.read_text(encoding="utf-8")), page


def test_a_broken_link_or_anchor_stops_the_build(tmp_path):
    (tmp_path / "docs").mkdir()
    (tmp_path / "config").mkdir()
    shutil.copy(ROOT / "docs/outside_links.py", tmp_path / "docs")
    (tmp_path / "mkdocs.yml").write_text((ROOT / "mkdocs.yml").read_text().split("\nnav:")[0])
    (tmp_path / "config/README.md").write_text("# Keys")
    (tmp_path / "README.md").write_text("[a](config/README.md#keys) [b](config/README.md#lost) [c](gone.py)")
    done = build(tmp_path, tmp_path / "site")
    assert done.returncode != 0
    assert [word for word in ("#keys", "#lost", "gone.py") if word in done.stderr] == ["#lost", "gone.py"]


def test_every_picture_is_shown_and_is_small():
    pages = "".join(
        page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    )
    for file in ROOT.glob("docs/pictures/*"):
        assert f"pictures/{file.name})" in pages
        assert file.stat().st_size < 150_000, file.name


def test_the_first_example_of_the_api_runs():
    example = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs/api.md").read_text(encoding="utf-8"))[1]
    exec(example, names := {})
    assert names["result"].value > 0


def follow(page, data, folder):
    """Do what a page says, and return each output on it with what the step before it really printed."""
    outputs, printed = [], ""
    for kind, text in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page):
        if kind == "text":
            for file in map(folder.joinpath, text.split()):
                file.parent.mkdir(exist_ok=True)
                shutil.copy(data / file.name, file)
        elif kind == "tsv":
            sheet = folder / "recordings.tsv"
            sheet.write_text(sheet.read_text().replace("data_2017-09-14-21\t", "01\t"))
            outputs.append((text, sheet.read_text()))
        elif kind == "yaml":
            config = folder / "study.yaml"
            config.write_text(config.read_text() + text if text.startswith(" ") else text)
        elif kind == "output":
            outputs.append((text, printed))
        elif kind == "sh":
            program, *words = shlex.split(text)
            done = hypnoflow(*words, cwd=folder)
            assert (program, done.returncode) == ("hypnoflow", 0), done.stdout
            printed = done.stdout
        else:
            assert kind == "python"
            printed = subprocess.check_output([sys.executable, "-c", text], cwd=folder, text=True)
    return outputs


@pytest.fixture(scope="module")
def followed(tmp_path_factory, shared):
    folder = tmp_path_factory.mktemp("tutorial")
    return folder, follow(TUTORIAL, shared / "data/ssvep-muse", folder)


def test_the_tutorial_shows_what_its_steps_print(followed):
    _, outputs = followed
    assert len(outputs) == 3
    for shown, printed in outputs:
        assert [line for line in squeezed(shown) if line not in squeezed(printed)] == [], printed


def test_the_tutorials_summary_gives_the_response_once(followed):
    page = (followed[0] / "results/index.html").read_text(encoding="utf-8")
    assert "over the background" in page
    assert "Power at f1 came to" in page
    assert "Response at f1 came to" not in page


def test_the_tutorials_finding_is_in_its_results(followed):
    tables = followed[0] / "results/flicker/ssvep/tables"
    finding = re.search(r"(?m)^> .*", TUTORIAL)[0]
    stated_db = {int(hz): float(db) for db, hz in re.findall(r"([\d.]+) dB[^,]*? (\d+) Hz", finding)}
    shown = read_table(tables / "power.tsv").query("channel == 'POz' and harmonic == 1 and shown")
    assert shown.groupby("tag_hz")["snr_neighbours_db"].mean().round(1).to_dict() == stated_db
    p = read_table(tables / "controls.tsv").query("measure == 'f1_phase_consistency'")["p"]
    assert len(p) == 4
    assert p.max() < float(re.search(r"p < ([\d.]+)", finding)[1])


@pytest.mark.slow
def test_the_cohort_flags_a_recording_and_gives_its_paragraph(tmp_path, shared):
    ((shown, printed),) = follow(COHORT, shared / "data/surgery-cohort", tmp_path)
    assert shown in printed
    tables = tmp_path / "results/surgery/states/tables"
    contrasts = read_table(tables / "contrasts.tsv").set_index("measure")
    alpha, delta, edge = (contrasts.loc[name] for name in ("power_alpha_db", "power_delta_db", "sef95_hz"))
    with_bis = read_table(tables / "covariates.tsv").set_index("measure").loc["sef95_hz"]
    finding = re.search(r"(?m)^> .*", COHORT)[0].replace("−", "-")
    stated = [
        f"In {alpha.n} surgeries",
        f"rose by {alpha.estimate:.1f} dB (95% interval {alpha.ci_low:.1f} to {alpha.ci_high:.1f}; "
        f"Wilcoxon, adjusted p = {alpha.p_adjusted:.3f})",
        f"({delta.estimate:.1f} dB; {delta.ci_low:.1f} to {delta.ci_high:.1f})",
        f"fell by {-edge.estimate:.1f} Hz ({-edge.ci_high:.1f} to {-edge.ci_low:.1f}; "
        f"adjusted p = {edge.p_adjusted:.3f})",
        f"r of {with_bis.estimate:.2f} and a prediction probability of {with_bis.pk:.2f}",
    ]
    assert [words for words in stated if words not in finding] == []
