"""The checks before a run, which `hypnoflow check` also prints."""

from collections.abc import Iterator

from hypnoflow.core.errors import InputError
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.load import Dataset, Study
from hypnoflow.workflow.registry import analyses


def findings(study: Study, dataset: Dataset) -> Iterator[Finding]:
    """Simulated files do not exist before a run, so there is nothing to find in them."""
    if dataset.simulation:
        return
    absent = [
        Finding("refusal", f"{place}: {file}: no such file or folder")
        for place, file in dataset.input_files(dataset.recordings)
        if not file.exists()
    ]
    yield from absent
    if absent or not dataset.recordings:
        return
    for name, block in dataset.blocks.items():
        where = f"{study.file}: datasets.{dataset.name}.{name}"
        request = CheckRequest(dataset.recordings, dataset.read, block.settings, block.chosen, where)
        yield from analyses()[name].check(request)


def refuse_bad_input(study: Study) -> None:
    """An unreadable file is no reason to refuse: its own dataset will fail and the others finish."""
    found = [one for dataset in study.datasets.values() for one in findings(study, dataset)]
    refusals = dict.fromkeys(one.text for one in found if one.level == "refusal")
    if refusals:
        raise InputError("\n".join(refusals))
