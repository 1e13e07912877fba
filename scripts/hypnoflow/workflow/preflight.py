"""The checks before a run, which `hypnoflow check` also prints."""

import sys
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import Fault, InputError, Problems, listing
from hypnoflow.core.notes import Notes
from hypnoflow.jobs.ownership import require_own_results
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.cleaning import CleanSettings
from hypnoflow.study.load import Dataset, Study, load_study
from hypnoflow.study.sheet import Recording
from hypnoflow.study.sizes import Size, larger, save_sizes
from hypnoflow.study.variants import changed_analyses, written
from hypnoflow.workflow.isolation import isolated
from hypnoflow.workflow.registry import analyses


def findings(study: Study, dataset: Dataset) -> Iterator[Finding]:
    """Check that a dataset's files exist, and yield what each of its analyses finds in them.

    A simulated dataset yields nothing, because its files do not exist before a run.
    """
    if dataset.simulation:
        return
    yield from (Finding("notice", text) for text in dataset.notices)
    yield from _absent_files(dataset, dataset.recordings)
    rows = [
        row for row in dataset.recordings if all(file.exists() for file in (row.path, *row.files.values()))
    ]
    if not rows or _absent_files(dataset, []):
        return
    for name in dataset.blocks:
        yield from isolated(analyses()[name].check, _request(study, dataset, name, rows, dataset.name))
    if dataset.variants:
        first = _request(study, dataset, next(iter(dataset.blocks)), rows, dataset.name)
        yield from isolated(partial(_check_variants, study, dataset), first)


def _request(study: Study, dataset: Dataset, analysis: str, rows: list[Recording], at: str) -> CheckRequest:
    block, where = dataset.blocks[analysis], f"{study.file}: datasets.{at}.{analysis}"
    preview = partial(_preview_cleaning, dataset.clean) if dataset.clean.is_on else None
    request = CheckRequest(rows, dataset.read, block.settings, block.chosen, where, preview_cleaning=preview)
    return replace(request, procedure=dataset.procedure)


def _check_variants(study: Study, main: Dataset, of_main: CheckRequest) -> Iterator[Finding]:
    """Refuse a swept value that names what no recording has, and tell which variants will be n/a.

    Reading every header for every variant would take long, so the first recording is asked first.
    """
    for variant in main.variants:
        named = listing(f"{key}: {written(value)}" for key, value in variant.changes.items())
        if variant.dataset is None:
            yield Finding("notice", f"the variant {named} will be n/a: {variant.problem}")
            continue
        yield from _absent_files(variant.dataset, [])
        for name in changed_analyses(main, list(variant.changes)):
            request = _request(study, variant.dataset, name, of_main.recordings, f"{main.name}.sensitivity")
            request = replace(request, announce=of_main.announce)
            faults = _refusals(name, replace(request, recordings=request.recordings[:1]))
            if any(fault.lies_in(request.where) for fault in faults):
                faults = _refusals(name, request)
            for fault in faults:
                if fault.lies_in(request.where):
                    yield fault
                else:
                    yield Finding("notice", f"the variant {named} will be n/a: {fault.text}")


def _refusals(analysis: str, request: CheckRequest) -> list[Finding]:
    try:
        return [finding for finding in analyses()[analysis].check(request) if finding.level == "refusal"]
    except InputError as error:
        return [Finding.refusing(error)]


def _absent_files(dataset: Dataset, rows: list[Recording]) -> list[Finding]:
    absent = {file: place for place, file in dataset.input_files(rows) if not file.exists()}
    return [Finding("refusal", f"{place}: {file}: no such file or folder") for file, place in absent.items()]


def _preview_cleaning(settings: CleanSettings, signal: Any, row: Recording, notes: Notes) -> Any:
    from hypnoflow.clean.recording import SheetRow, preview  # MNE would slow every start

    return preview(signal, SheetRow(row.path, row.bads), settings, notes)


def ready_study(
    file: Path | None,
    overrides: Mapping[str, Any],
    *,
    may_download: bool,
    content: Mapping[str, Any] | None = None,
) -> Study:
    """Load a study, download its missing datasets if allowed, and check it. Raise InputError to refuse it.

    An unreadable file is no reason to refuse: its own dataset will fail, and the others will finish.
    """
    problems = Problems()
    study = load_study(file, analyses(), overrides, problems, content)
    require_own_results(study.results, study.file)
    for name, folder in study.filled.items():
        print(f"{name}: nothing is downloaded, as {folder} is not empty", file=sys.stderr)
    if study.awaited and may_download and not problems.faults:
        from hypnoflow.workflow.downloading import download_all  # pooch would slow every start

        download_all(study.awaited)
        study = load_study(file, analyses(), overrides, problems, content)
    for line in skipped(study):
        print(line, file=sys.stderr)
    sizes: dict[str, dict[str, Size]] = {name: {} for name in study.datasets}
    for name, dataset in study.datasets.items():
        for finding in findings(study, dataset):
            if finding.size:
                sizes[name][finding.place] = larger(finding.size, sizes[name].get(finding.place))
            if finding.level == "refusal":
                problems.faults.append(Fault(finding.text))
            elif finding.level == "crash":  # its job will die without a word
                print(f"hypnoflow: error: {finding.text}", file=sys.stderr)
    problems.refuse()
    save_sizes(study.results, sizes)
    return study


def skipped(study: Study) -> Iterator[str]:
    """Yield a line for each dataset that is skipped or is still to be downloaded."""
    for name, path in study.absent.items():
        yield ". ".join(filter(None, [f"{name}: skipped, as {path} is absent", study.how_to_get.get(name)]))
    for name, (download, folder) in study.awaited.items():
        yield f"{name}: a run will download {download.in_words()} into {folder}"
