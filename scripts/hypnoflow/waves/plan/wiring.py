"""The input and parameter functions of `rules/waves.smk`."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict, replace
from itertools import compress
from pathlib import Path
from typing import Any

from hypnoflow.core.settings import Settings
from hypnoflow.io.sources import both_hemispheres
from hypnoflow.io.standard_cortex import providers
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.paths import main_path
from hypnoflow.study.plan import Plan, Wildcards
from hypnoflow.study.sheet import Recording
from hypnoflow.study.wiring import Wiring
from hypnoflow.waves.plan import sources
from hypnoflow.waves.plan.picture_settings import PictureSettings
from hypnoflow.waves.plan.settings import BOLD_BAND, WavesSettings

_MOST_THREADS, _RUNS_PER_THREAD = 8, 20
_FILTERS = {"waves.bandpass", "waves.smooth"}  # They act on band power, which is slow to compute again.


class WavesWiring(Wiring[WavesSettings]):
    """A layout is the set of runs that share one fit: all of a dataset's, or one subject's.

    `own`, `members`, `fitted`, `first`, `firsts` and `none` pick rows for a job. The methods that take
    `rows` turn such a pick into an input or a parameter.
    """

    analysis = "waves"
    model = WavesSettings
    _of_runs = ("recordings", "recording_bands", "band_means", "segments")
    statistics_tables = (
        *SHARED_TABLES,
        *_of_runs,
        "summary",
        "tests",
        "arousal",
        "arousal_means",
        "controls",
    )
    _of_regions = ("hierarchies", "trajectories", "structures", "deactivations")
    map_tables = ("profiles", *_of_regions, "map_tests", "subject_profiles", "session_halves")

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self._layouts = {
            name: sources.by_layout(plan.study.datasets[name].recordings, one)
            for name, one in self._settings.items()
        }

    def own(self, wildcards: Wildcards) -> list[Recording]:
        return [self._plan.row(wildcards)]

    def members(self, wildcards: Wildcards) -> list[Recording]:
        return self._layouts[wildcards.dataset][wildcards.layout]

    def fitted(self, wildcards: Wildcards) -> list[Recording]:
        return _of_profile(self.members(wildcards), self._settings[wildcards.dataset])

    def first(self, wildcards: Wildcards) -> list[Recording]:
        return self.members(wildcards)[:1]

    def firsts(self, wildcards: Wildcards) -> list[Recording]:
        return [rows[0] for rows in self._layouts[wildcards.dataset].values()]

    def none(self, wildcards: Wildcards) -> list[Recording]:
        return []

    def needs(self, rows: Callable[[Wildcards], list[Recording]]) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists what must be simulated or ingested before rows are read."""
        return lambda wildcards: (
            self._plan.simulated_files(wildcards)
            + [source["path"] for source in self.sources(rows)(wildcards) if source["is_power"]]
        )

    def sources(
        self, rows: Callable[[Wildcards], list[Recording]]
    ) -> Callable[[Wildcards], list[dict[str, Any]]]:
        return lambda wildcards: [self._source(wildcards, row) for row in rows(wildcards)]

    def source(self, rows: Callable[[Wildcards], list[Recording]]) -> Callable[[Wildcards], dict[str, Any]]:
        return lambda wildcards: self._source(wildcards, rows(wildcards)[0])

    def first_path(self, wildcards: Wildcards) -> str:
        return str(self.first(wildcards)[0].path)

    def subjects(self, rows: Callable[[Wildcards], list[Recording]]) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [row.subject for row in rows(wildcards)]

    def owners(self, rows: Callable[[Wildcards], list[Recording]]) -> Callable[[Wildcards], list[str | None]]:
        """Return the function that gives each row's subject if layouts are by subject, or else None."""
        return lambda wildcards: [
            row.subject if self._settings[wildcards.dataset].per_subject else None for row in rows(wildcards)
        ]

    def owner(self, rows: Callable[[Wildcards], list[Recording]]) -> Callable[[Wildcards], str | None]:
        return lambda wildcards: self.owners(rows)(wildcards)[0]

    def watch(
        self, rows: Callable[[Wildcards], list[Recording]], part: type[Settings]
    ) -> Callable[[Wildcards], list[str]]:
        def fingerprints(wildcards: Wildcards) -> list[str]:
            files = [
                file for row in rows(wildcards) for file in (row.path, row.events, row.files.get("confounds"))
            ]
            return self._fingerprints(wildcards, files, part) + self._of_anatomy(wildcards, part)

        return fingerprints

    def fit_threads(self, wildcards: Wildcards) -> int:
        """Return the cores for a fit. A few runs are done before a second core would pay."""
        return min(_MOST_THREADS, math.ceil(len(self.members(wildcards)) / _RUNS_PER_THREAD))

    def of_layout(self, pattern: str) -> Callable[[Wildcards], str]:
        def path(wildcards: Wildcards) -> str:
            name = sources.layout_name(self._plan.row(wildcards), self._settings[wildcards.dataset])
            return str(pattern).format(dataset=wildcards.dataset, layout=name)

        return path

    def each_layout(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, layout=name)
            for name in self._layouts[wildcards.dataset]
        ]

    def each_member(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        return self.each(pattern, self.members)

    def each(
        self, pattern: str, rows: Callable[[Wildcards], list[Recording]]
    ) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, recording=row.id) for row in rows(wildcards)
        ]

    def if_power(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists a run's band power, if the run is electrophysiology."""

        def paths(wildcards: Wildcards) -> list[str]:
            main = self._plan.main_datasets[main_path(wildcards.dataset)]
            of_filters = (one for one in main.panel_variants.values() if one.changes.keys() <= _FILTERS)
            is_shared = any(one.dataset and one.dataset.name == wildcards.dataset for one in of_filters)
            dataset = main.name if is_shared else wildcards.dataset
            path = str(pattern).format(dataset=dataset, recording=wildcards.recording)
            return [path] if self.source(self.own)(wildcards)["is_power"] else []

        return paths

    def variants(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the folder of each variant that the paper's panels need, by its label."""
        variants = self._plan.dataset(wildcards).panel_variants
        return {label: one.dataset.name for label, one in variants.items() if one.dataset}

    def is_profile_only(self, wildcards: Wildcards) -> bool:
        """Return whether a dataset is a variant that only a panel needs, which shows its main profile."""
        main = self._plan.main_datasets[main_path(wildcards.dataset)]
        of_panels, of_sweeps = (
            {one.dataset.name for one in variants if one.dataset}
            for variants in (main.panel_variants.values(), main.variants)
        )
        return wildcards.dataset in of_panels - of_sweeps

    def each_varied_layout(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            str(pattern).format(dataset=variant, layout=name)
            for variant in self.variants(wildcards).values()
            for name in self._layouts[wildcards.dataset]
        ]

    def main_band(self, wildcards: Wildcards) -> str:
        return self._settings[wildcards.dataset].main_band if self.is_power(wildcards) else BOLD_BAND

    def if_paper(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists the file of a run's layout, under the paper's procedure."""
        path = self.of_layout(pattern)
        return lambda wildcards: [path(wildcards)] if self._plan.procedure(wildcards) == "paper" else []

    def identities(self, wildcards: Wildcards) -> list[dict[str, str]]:
        """Return the session, run and condition of each of a layout's runs, if its fit depends on them."""
        settings = self._settings[wildcards.dataset]
        is_needed = settings.profile_conditions or settings.split_sessions
        return [row.identity for row in self.members(wildcards) if is_needed]

    def layout_names(self, wildcards: Wildcards) -> list[str]:
        return [
            sources.layout_name(row, self._settings[wildcards.dataset])
            for row in self._plan.dataset(wildcards).recordings
        ]

    def is_power(self, wildcards: Wildcards) -> bool:
        return any(source["is_power"] for source in self.sources(self.firsts)(wildcards))

    def bins(self, wildcards: Wildcards) -> int:
        return self._settings[wildcards.dataset].bins

    def shown(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the fields of `Results`."""
        settings, layouts = self._settings[wildcards.dataset], self._layouts[wildcards.dataset]
        surfaces = settings.inflated or settings.surfaces or "auto"
        rows = self._plan.dataset(wildcards).recordings
        outlines = "atlas" if settings.outlines == "atlas" else "outlines"
        return super().shown(wildcards) | {
            "band": self.main_band(wildcards),
            "layouts": dict(zip(layouts, self.owners(self.firsts)(wildcards), strict=True)),
            "surfaces": surfaces if isinstance(surfaces, str) else list(map(str, surfaces)),
            "outlines": settings.model_dump(mode="json", include={outlines})[outlines],
            "outlines_in_file": settings.map_in_file.get(outlines),
            "spheres": settings.model_dump(mode="json", include={"spheres"})["spheres"],
            "pictures": self.settings(PictureSettings)(wildcards),
            "is_censored": settings.censor is not None,
            "nuclei": list(settings.arousal_nuclei),
            "chosen_runs": [row.id for row in sources.shown_runs(rows, settings.figures)]
            if settings.figures.model_dump(exclude_none=True)
            else None,
            "summarised": settings.profile_conditions
            and [row.id for rows in layouts.values() for row in _of_profile(rows, settings)],
        }

    def _of_anatomy(self, wildcards: Wildcards, part: type[Settings]) -> list[str]:
        """Return the versions of the packages behind names, and the fingerprints of unlisted hemispheres."""
        values = self.settings(part)(wildcards)
        named = [*values.values(), *values.get("other_maps", {}).values()]
        files = self._plan.files_set(wildcards, self.analysis, part)
        beside = [other for file in files for other in both_hemispheres(file)[1:]]
        return providers(named) + self._plan.fingerprints(wildcards, beside)

    def _source(self, wildcards: Wildcards, row: Recording) -> dict[str, Any]:
        source = sources.source_of(row, self._plan.dataset(wildcards).read, self._settings[wildcards.dataset])
        if source.is_power:
            source = replace(source, path=Path(self._plan.signal_folder(wildcards.dataset, row)))
        return dict(json.loads(json.dumps(asdict(source), default=str)))


def _of_profile(rows: list[Recording], settings: WavesSettings) -> list[Recording]:
    return list(compress(rows, sources.give_profile([row.condition for row in rows], settings)))
