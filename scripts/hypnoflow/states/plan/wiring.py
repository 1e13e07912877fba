"""The input and parameter functions of `rules/states.smk`."""

from collections.abc import Callable, Iterable
from typing import Any

from hypnoflow.io.timed_rows import CLOCK_START
from hypnoflow.states.plan.covariate_files import covariate_files
from hypnoflow.states.plan.measures import COVARIATE_TABLES, MEASURES, STATE_TABLES, depth_columns
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.paths import main_path
from hypnoflow.study.plan import Wildcards
from hypnoflow.study.wiring import Wiring


class StatesWiring(Wiring[StatesSettings]):
    analysis = "states"
    model = StatesSettings
    tables = (
        *SHARED_TABLES,
        *(table.name for table in (*STATE_TABLES, *COVARIATE_TABLES)),
        "recordings",
        "windows",
        "artefacts",
        "respiration",
        "respiration_parts",
        "tests",
        "controls",
        "depth",
        "depth_means",
        "channels",
        "spectra",
        "channel_means",
        "spectrum_means",
        "channel_tests",
        "spectrum_tests",
    )

    def row(self, wildcards: Wildcards) -> dict[str, Any]:
        row, settings = self._plan.row(wildcards), self._settings[wildcards.dataset]
        files = covariate_files(row, settings)
        return self._plan.sheet_row(wildcards, "events") | {
            "bads": row.bads,
            "dose": row.number(settings.dose_column),
            "covariate_files": {name: str(file) for name, file in files.items()},
            "identity": row.identity if files else {},
            "clock_start": row.labels.get(CLOCK_START) if files else None,
        }

    def watch(self, wildcards: Wildcards) -> list[str]:
        row = self._plan.row(wildcards)
        files = covariate_files(row, self._settings[wildcards.dataset])
        return self._plan.fingerprints(wildcards, [row.events, *files.values()])

    def of_first_procedure(self, file: str) -> Callable[[Wildcards], list[str]]:
        """Return the function that gives a job of the second procedure this work file of the chosen one."""

        def paths(wildcards: Wildcards) -> list[str]:
            main = self._plan.main_datasets[main_path(wildcards.dataset)]
            is_second = main.counterpart and main.counterpart.name == wildcards.dataset
            return [f"{main.name}/work/states/{file}"] if is_second else []

        return paths

    def drawn_from(self, always: Iterable[str], of_search: Iterable[str]) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists these files, and those of the search if the dataset has one."""
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset)
            for pattern in (*always, *(of_search if self._settings[wildcards.dataset].search else ()))
        ]

    def further_columns(self, wildcards: Wildcards) -> dict[str, list[str]]:
        """Return the fields of `FurtherColumns`."""
        settings = self._settings[wildcards.dataset]
        return {
            "depth": depth_columns(settings.depth),
            "covariates": list(settings.covariates),
            "conditions": list(settings.conditions),
        }

    def shown(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the fields of `Results`."""
        settings = self._settings[wildcards.dataset]
        bands = list(settings.depth.bands) if settings.depth else []
        labels = {name: MEASURES.label(name) for name in depth_columns(settings.depth)}
        further = {"depth_labels": labels, "bands": bands, "covariates": list(settings.covariates)}
        return (
            super().shown(wildcards)
            | further
            | {"has_search": settings.search, "has_regions": bool(settings.regions)}
            | settings.figures.model_dump()
        )

    def confidence(self, wildcards: Wildcards) -> float:
        return self._settings[wildcards.dataset].confidence
