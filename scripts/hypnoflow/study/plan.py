"""A study as the rules see it. Methods that take `wildcards` are input and parameter functions."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from hypnoflow.core.settings import Settings, is_in_part, named_files, values_of_part
from hypnoflow.io.sources import IMAGE_SUFFIXES
from hypnoflow.study.config import Model
from hypnoflow.study.inputs import defining_files, watched_files
from hypnoflow.study.load import Dataset, Study
from hypnoflow.study.paths import ROOT, main_path, simulated_folder
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.sheet import Recording, safe_name
from hypnoflow.study.watching import Watch

Wildcards = Any


class Plan:
    """The input and parameter functions that the rules of all analyses share.

    Only the process that plans a run records the state of its files. `is_job` marks any other, such as a
    cluster's job that reads the Snakefile again.
    """

    def __init__(self, study: Study, is_job: bool = False) -> None:
        self.main_datasets = study.datasets
        variants = [one for main in study.datasets.values() for one in main.repeats]
        # To the rules, a variant is one more dataset.
        self.study = study = replace(study, datasets=study.datasets | {one.name: one for one in variants})
        self._is_job = is_job
        self.source_id = cache(lambda path: source_id(study.portable(path)))
        self._rows = {(name, row.id): row for name, dataset in study.datasets.items() for row in dataset.rows}
        self._sources = {(name, self.source_id(row.path)): row for (name, _), row in self._rows.items()}
        self._rows |= {
            (name, row.id): row
            for name, dataset in study.datasets.items()
            for block in dataset.blocks.values()
            for row in block.rows or ()
            if row.part
        }

    def dataset(self, wildcards: Wildcards) -> Dataset:
        return self.study.datasets[wildcards.dataset]

    def row(self, wildcards: Wildcards) -> Recording:
        return self._rows[wildcards.dataset, wildcards.recording]

    def own_row(self, wildcards: Wildcards) -> Recording | None:
        """Return the job's row if the job is about one recording or its file, or else None."""
        of_file = self._sources.get((wildcards.dataset, wildcards.get("source")))
        return of_file or self._rows.get((wildcards.dataset, wildcards.get("recording")))

    def settings_by_dataset(self, analysis: str, model: type[Model]) -> dict[str, Model]:
        blocks = {name: dataset.blocks.get(analysis) for name, dataset in self.study.datasets.items()}
        return {
            name: block.settings
            for name, block in blocks.items()
            if block and isinstance(block.settings, model)
        }

    def tables(self, analysis: str, *names: str) -> dict[str, str]:
        """Return the path of each of an analysis's tables, by name."""
        return {name: f"{ROOT}{{dataset}}/{analysis}/tables/{name}.tsv" for name in names}

    def each_analysis(self, *patterns: str) -> Callable[[Wildcards], list[str]]:
        return lambda wildcards: [
            pattern.format(dataset=wildcards.dataset, analysis=name)
            for name in self.dataset(wildcards).blocks
            for pattern in patterns
        ]

    def each_recording(self, pattern: str, analysis: str | None = None) -> Callable[[Wildcards], list[str]]:
        """Return the function that fills a pattern for each recording of the sheet, or of one analysis."""
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, recording=row.id)
            for row in self._recordings(wildcards, analysis)
        ]

    def _recordings(self, wildcards: Wildcards, analysis: str | None) -> list[Recording]:
        dataset = self.dataset(wildcards)
        return dataset.recordings_for(analysis) if analysis else dataset.recordings

    def settings(self, analysis: str, part: type[Settings]) -> Callable[[Wildcards], dict[str, Any]]:
        """Return the function that gives only the keys of `part`, so that a step reruns for no others."""
        return lambda wildcards: values_of_part(self.dataset(wildcards).blocks[analysis].settings, part)

    def chosen(self, analysis: str, part: type[Settings]) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists the keys of `part` which the user set."""

        def keys(wildcards: Wildcards) -> list[str]:
            block = self.dataset(wildcards).blocks[analysis]
            return sorted(key for key in block.chosen if is_in_part(key, block.settings, part))

        return keys

    def procedure(self, wildcards: Wildcards) -> Procedure:
        """Return the procedure, for a step that depends on it. Both procedures share every other step."""
        return self.dataset(wildcards).procedure

    def is_simulated(self, wildcards: Wildcards) -> bool:
        return self.dataset(wildcards).simulation is not None

    def labels(self, wildcards: Wildcards) -> list[dict[str, str]]:
        return self.labels_for(None)(wildcards)

    def labels_for(self, analysis: str | None) -> Callable[[Wildcards], list[dict[str, str]]]:
        """Return the function that gives the labels of the recordings that `each_recording` lists."""
        return lambda wildcards: [
            {"recording": row.id} | row.labels for row in self._recordings(wildcards, analysis)
        ]

    def all_labels(self, wildcards: Wildcards) -> list[dict[str, str]]:
        """Return the labels of every recording that any of the dataset's analyses has."""
        found = (one for name in self.dataset(wildcards).blocks for one in self.labels_for(name)(wildcards))
        return list({label["recording"]: label for label in found}.values())

    def sheet_columns(self, wildcards: Wildcards) -> list[str]:
        """Return the names of the sheet's covariates."""
        return list(self.dataset(wildcards).rows[0].covariates)

    def contrasts(self, wildcards: Wildcards) -> dict[str, Any]:
        return {name: one.model_dump(mode="json") for name, one in self.dataset(wildcards).contrasts.items()}

    def models(self, wildcards: Wildcards) -> dict[str, Any]:
        return {name: asdict(model) for name, model in self.dataset(wildcards).models.items()}

    def simulator(self, wildcards: Wildcards) -> str:
        return f"{next(iter(self.dataset(wildcards).blocks))}.steps.simulate"

    def simulation(self, wildcards: Wildcards) -> dict[str, Any] | None:
        simulation = self.dataset(wildcards).simulation
        return simulation.model_dump() if simulation else None

    def simulator_options(self, wildcards: Wildcards) -> dict[str, Any]:
        return self.dataset(wildcards).simulator_options

    def source(self, wildcards: Wildcards) -> str:
        return str(self._sources[wildcards.dataset, wildcards.source].path)

    def simulated_files(self, wildcards: Wildcards) -> list[str]:
        """Return the folders that must be simulated first: that of the job's own file, or else all."""
        if not self.is_simulated(wildcards):
            return []
        own, folder = self.own_row(wildcards), simulated_folder(wildcards.dataset)
        rows = [own] if own else self.dataset(wildcards).rows
        return sorted({str(folder / row.path.relative_to(folder).parts[0]) for row in rows})

    def drops_simulated(self, name: str) -> bool:
        """Tell whether a dataset's simulated files go once they are read. Figures need those of images."""
        dataset = self.main_datasets.get(main_path(name))
        if not (dataset and dataset.simulation) or dataset.keep_simulated or self.study.keep_work:
            return False
        return not (dataset.variants or dataset.rows[0].path.name.endswith(IMAGE_SUFFIXES))

    def fingerprints(self, wildcards: Wildcards, files: Iterable[Path | None]) -> list[str]:
        """Return the fingerprints of the user's files. Simulated ones, with relative paths, need none."""
        watch = self._watch  # even without a file, the config is to be recorded
        return [watch.fingerprint(file) for file in files if file and file.is_absolute()]

    @cached_property
    def _watch(self) -> Watch:
        study, datasets = self.study, self.main_datasets
        watch = Watch(study.results, study.portable, may_write=not self._is_job)
        if not self._is_job:
            watch.survey(
                (
                    file
                    for dataset in datasets.values()
                    for file in watched_files(dataset)
                    if file.is_absolute()
                ),
                {name: defining_files(study.file, dataset) for name, dataset in datasets.items()},
            )
        return watch

    def files_set(self, wildcards: Wildcards, analysis: str, part: type[Settings]) -> list[Path]:
        """Return the files that the keys of `part` name."""
        return [
            file
            for _, file in named_files(self.dataset(wildcards).blocks[analysis].settings, part.model_fields)
        ]

    def sheet_row(self, wildcards: Wildcards, *columns: str) -> dict[str, Any]:
        """Return a row's span, and its files in these columns."""
        row = self.row(wildcards)
        files = {column: str(row.files[column]) for column in columns if column in row.files}
        return {"start_s": row.start_s, "stop_s": row.stop_s} | files

    def source_fingerprint(self, wildcards: Wildcards) -> str | None:
        """Return the fingerprint by which a raw file is watched.

        As an input it would not do. Snakemake would miss a file replaced by an older one, a change inside a
        folder and a sidecar, and would take braces in a path for wildcards.
        """
        return next(iter(self.fingerprints(wildcards, [Path(self.source(wildcards))])), None)

    def read_settings(self, wildcards: Wildcards) -> dict[str, Any]:
        return self.dataset(wildcards).read.model_dump(mode="json")

    def uncleaned(self, wildcards: Wildcards) -> str:
        return self._ingest_folder(wildcards.dataset, self.row(wildcards))

    def ingested(self, wildcards: Wildcards) -> str:
        return self.signal_folder(wildcards.dataset, self.row(wildcards))

    def signal_folder(self, dataset: str, row: Recording) -> str:
        """Return the folder from which analyses load a recording: its cleaning, or else its file's ingest."""
        if self.study.datasets[dataset].clean.is_on:
            return f"{dataset}/work/clean/{row.part_of or row.id}"
        return self._ingest_folder(dataset, row)

    def _ingest_folder(self, dataset: str, row: Recording) -> str:
        return f"{dataset}/work/ingest/{self.source_id(row.path)}"

    def raw_path(self, wildcards: Wildcards) -> str:
        return str(self.row(wildcards).path)

    def events(self, wildcards: Wildcards) -> str | None:
        events = self.row(wildcards).events
        return str(events) if events else None

    def events_fingerprint(self, wildcards: Wildcards) -> str | None:
        return next(iter(self.fingerprints(wildcards, [self.row(wildcards).events])), None)


@cache
def source_id(path: Path) -> str:
    """Return the name of a file's ingest, which the rows that share the file share."""
    return safe_name([path.stem], str(path))
