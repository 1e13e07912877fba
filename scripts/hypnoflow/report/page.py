"""Step: write the front page, and the folder with all other pages."""

import json
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from hypnoflow.core.workers import run_all
from hypnoflow.report.dataset_page import Card, add_dataset_pages
from hypnoflow.report.results import DatasetFacts, DatasetResults, joined, pictures_in
from hypnoflow.report.site import PAGES, Site
from hypnoflow.report.tables import TableFile, count_rows

FINDINGS_FILE = "findings.json"
_EFFECTS = "_across/overview/tables/effects.tsv"


def run(
    *,
    datasets: list[dict[str, Any]],
    skipped: list[str],
    across: list[str],
    seed: int,
    page: Path,
    pages: Path | None = None,
    threads: int = 1,
) -> None:
    """Write `page`, and the pages that it links to in `pages`. Each of `datasets` holds `DatasetFacts`.

    One job writes them all, so that a recording or a dataset that has left the study leaves no page behind.
    """
    results, site = page.parent, Site(pages or page.parent / PAGES)
    facts = TypeAdapter(list[DatasetFacts]).validate_python(datasets)
    loaded = [DatasetResults(results, one) for one in facts]
    written = run_all([partial(_write_pages, site, one, seed, across) for one in loaded], threads)
    cards = [Card(dataset=one, **fields) for one, fields in zip(loaded, written, strict=True)]
    shared = {
        name: pictures_in(results, f"_across/{name}/figures")
        for name in sorted(across, key=lambda name: name != "overview")
    }
    if shared:
        glossary, effects = joined([one.dataset.glossary for one in cards]), None
        if "overview" in shared:
            effects = TableFile(_EFFECTS, "", glossary, count_rows(results / _EFFECTS))
        table = effects and effects.shown(results, lambda _: None)
        site.add("_across.html", "page.across", across=shared, effects=effects, table=table)
    site.write(FINDINGS_FILE, json.dumps(list(map(_for_terminal, cards)), indent=1, ensure_ascii=False))
    page.write_text(site.render("page", 0, cards=cards, skipped=skipped, across=shared), encoding="utf-8")


def _write_pages(site: Site, dataset: DatasetResults, seed: int, across: list[str]) -> dict[str, Any]:
    """Write a dataset's pages, and return its card without the dataset, which a worker need not send back."""
    card = add_dataset_pages(site, dataset, seed, across)
    return {name: value for name, value in vars(card).items() if name != "dataset"}


def _for_terminal(card: Card) -> dict[str, Any]:
    claims = card.dataset.claims
    return {
        "dataset": card.dataset.name,
        "simulated": card.dataset.facts.simulation is not None,
        "sentences": card.sentences,
        "claims": dict(zip(claims["claim"], claims["conclusion"], strict=True)),
        "recordings": card.counts,
        "page": f"{PAGES}/{card.dataset.name}/index.html",
    }
