"""A study as the rules see it. Methods that take `wildcards` are input and parameter functions."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from hypnoflow.core.settings import Settings
from hypnoflow.io.sources import fingerprint
from hypnoflow.study.load import Dataset, Study
from hypnoflow.study.paths import simulated_folder
from hypnoflow.study.sheet import Recording, safe_name

Wildcards = Any


class Plan:
    def __init__(self, study: Study) -> None:
        self.study = study
        self._rows = {(name, row.id): row for name, dataset in study.datasets.items() for row in dataset.rows}
        self._sources = {(name, source_id(row.path)): row for (name, _), row in self._rows.items()}

    def dataset(self, wildcards: Wildcards) -> Dataset:
        return self.study.datasets[wildcards.dataset]

    def row(self, wildcards: Wildcards) -> Recording:
        return self._rows[wildcards.dataset, wildcards.recording]

    def each_analysis(self, *patterns: str) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            pattern.format(dataset=wildcards.dataset, analysis=name)
            for name in self.dataset(wildcards).blocks
            for pattern in patterns
        ]

    def each_recording(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, recording=row.id)
            for row in self.dataset(wildcards).recordings
        ]

    def settings(self, analysis: str, part: type[Settings]) -> Callable[[Wildcards], dict[str, Any]]:
        """Only the keys of `part`, so that a step reruns for its own settings and no others."""
        keys = set(part.model_fields)
        return lambda wildcards: (
            self.dataset(wildcards).blocks[analysis].settings.model_dump(mode="json", include=keys)
        )

    def chosen(self, analysis: str, part: type[Settings]) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: sorted(
            key
            for key in self.dataset(wildcards).blocks[analysis].chosen
            if key.split(".")[0] in part.model_fields
        )

    def is_simulated(self, wildcards: Wildcards) -> bool:
        return self.dataset(wildcards).simulation is not None

    def labels(self, wildcards: Wildcards) -> list[dict[str, str]]:
        return [{"recording": row.id} | row.labels for row in self.dataset(wildcards).recordings]

    def contrasts(self, wildcards: Wildcards) -> dict[str, Any]:
        return {name: one.model_dump(mode="json") for name, one in self.dataset(wildcards).contrasts.items()}

    def simulator(self, wildcards: Wildcards) -> str:
        return f"{next(iter(self.dataset(wildcards).blocks))}.steps.simulate"

    def simulation(self, wildcards: Wildcards) -> dict[str, Any] | None:
        simulation = self.dataset(wildcards).simulation
        return simulation.model_dump() if simulation else None

    def source(self, wildcards: Wildcards) -> str:
        return str(self._sources[wildcards.dataset, wildcards.source].path)

    def simulated_subject(self, wildcards: Wildcards) -> dict[str, str]:
        """The folder that must be made before a simulated source can be read."""
        subject = self._sources[wildcards.dataset, wildcards.source].subject
        return (
            {"watch": str(simulated_folder(wildcards.dataset) / subject)}
            if self.is_simulated(wildcards)
            else {}
        )

    def source_fingerprint(self, wildcards: Wildcards) -> str | None:
        """Raw files are watched by this, not as inputs: Snakemake would miss a file replaced by an older
        one, a change inside a folder and a sidecar, and would take braces in a path for wildcards."""
        return None if self.is_simulated(wildcards) else fingerprint(Path(self.source(wildcards)))

    def read_settings(self, wildcards: Wildcards) -> dict[str, Any]:
        return self.dataset(wildcards).read.model_dump(mode="json")

    def ingested(self, wildcards: Wildcards) -> str:
        return f"{wildcards.dataset}/work/ingest/{source_id(self.row(wildcards).path)}"

    def raw_path(self, wildcards: Wildcards) -> str:
        return str(self.row(wildcards).path)

    def events(self, wildcards: Wildcards) -> str | None:
        events = self.row(wildcards).events
        return str(events) if events else None

    def events_fingerprint(self, wildcards: Wildcards) -> str | None:
        events = self.row(wildcards).events
        return fingerprint(events) if events else None


@cache
def source_id(path: Path) -> str:
    """Rows that share a file share its ingest."""
    return safe_name([path.stem], str(path))
