"""The input and parameter functions of `rules/report.smk`."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from hypnoflow.core.errors import InputError
from hypnoflow.io.sources import needs_conversion
from hypnoflow.report.setting_words import setting_with_value
from hypnoflow.report.software import software
from hypnoflow.study.analysis import analysis_named
from hypnoflow.study.cleaning_methods import describe_cleaning
from hypnoflow.study.config import Sweep
from hypnoflow.study.dataset import Dataset
from hypnoflow.study.glossary import plain_rows
from hypnoflow.study.inputs import watched_files
from hypnoflow.study.plan import Plan, Wildcards
from hypnoflow.study.presentation import CLEANING_GLOSSARY, presentation_of
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import series
from hypnoflow.study.sheet import Recording
from hypnoflow.study.variants import in_words


class ReportWiring:
    """The inputs and parameters of the report's rules, looked up in the plan."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan

    def claims(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the dataset's claims by name, as plain values."""
        return {
            name: claim.model_dump(mode="json")
            for name, claim in self._plan.dataset(wildcards).claims.items()
        }

    def claim_tables(self, wildcards: Wildcards) -> list[str]:
        """Return the paths of the calibrated procedure's tables that the claims are judged from."""
        return _claim_tables(self._plan.dataset(wildcards), "calibrated")

    def paper_tables(self, wildcards: Wildcards) -> list[str]:
        """Return the paths of the paper's procedure's tables that the claims are judged from."""
        return _claim_tables(self._plan.dataset(wildcards), "paper")

    def sheet_exclusions(self, wildcards: Wildcards) -> list[dict[str, str]]:
        """Return a row of exclusions.tsv for each analysis and each recording that the user excludes."""
        dataset = self._plan.dataset(wildcards)
        return [
            row.identity | {"analysis": analysis, "reason": row.exclusion}
            for row in dataset.rows
            for analysis in dataset.blocks
            if row.exclusion
        ]

    def analysed(self, wildcards: Wildcards) -> list[str]:
        """Return results that stand for all of a dataset's computing."""
        contrasts = self._plan.each_analysis("{dataset}/{analysis}/tables/contrasts.tsv")
        return [f"{wildcards.dataset}/claims.tsv", *contrasts(wildcards)]

    def paper(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the panels of the dataset's paper, as plain values."""
        return dict(to_jsonable_python(self._plan.dataset(wildcards).paper))

    def panel_files(self, across: list[str]) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists the figures and tables among which those panels are looked up."""

        def paths(wildcards: Wildcards) -> list[str]:
            if (paper := self._plan.dataset(wildcards).paper) is None:
                return []
            own = ["figures", *(f"tables/{one.table}.tsv" for one in paper.panels.values() if one.table)]
            shared = [f"_across/{paper.analysis}/figures"] * (paper.is_across and paper.analysis in across)
            return [f"{wildcards.dataset}/{paper.analysis}/{path}" for path in own] + shared

        return paths

    def provenance(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the software, seed, settings, contrasts and recordings to record for the dataset."""
        dataset = self._plan.dataset(wildcards)
        rows = json.loads(json.dumps([vars(row) for row in dataset.rows], default=str))
        return software() | {
            "seed": self._plan.study.seed,
            "simulate": self._plan.simulation(wildcards),
            "procedure": dataset.procedure,
            "read": self._plan.read_settings(wildcards),
            "clean": dataset.clean.model_dump(mode="json"),
            "settings": {name: one.settings.model_dump(mode="json") for name, one in dataset.blocks.items()},
            "sensitivity": {key: one.model_dump(mode="json") for key, one in dataset.sweeps.items()},
            "contrasts": self._plan.contrasts(wildcards),
            "models": self._plan.models(wildcards),
            "recordings": [
                {key: row[key] for key in row if key not in ("place", "excluded_in")} for row in rows
            ],
        }

    def sources(self, wildcards: Wildcards) -> list[str]:
        """Return the files that the steps of the dataset and of its variants read, if they last."""
        files, drops = (
            watched_files(self._plan.dataset(wildcards)),
            self._plan.drops_simulated(wildcards.dataset),
        )
        return [str(file) for file in files if file.is_absolute() or not drops]

    def source_fingerprints(self, wildcards: Wildcards) -> list[str]:
        """Return fingerprints of the dataset's sources, so that a changed file triggers a rerun."""
        return self._plan.fingerprints(wildcards, map(Path, self.sources(wildcards)))

    def overview_sources(self) -> list[dict[str, Any]]:
        """List each analysis of each dataset that has an awake-to-unresponsive contrast."""
        return [
            {"dataset": name, "analysis": analysis, "contrasts": contrasts}
            | {"column_rows": plain_rows(analysis_named(analysis).glossary.columns)}
            for name, dataset in self._plan.main_datasets.items()
            if (contrasts := [key for key, one in dataset.contrasts.items() if one.awake_to_unresponsive])
            for analysis in dataset.blocks
        ]

    def overview_tables(self) -> list[str]:
        """Return the paths of the contrast tables that the overview reads."""
        return [
            f"{source['dataset']}/{source['analysis']}/tables/{table}.tsv"
            for source in self.overview_sources()
            for table in ("contrasts", "contrast_values")
        ]

    def preview_sources(self, wildcards: Wildcards) -> dict[str, dict[str, Any]]:
        """Return the fields of `report.previews.Sources` for each of the dataset's recordings."""
        dataset, found = self._plan.dataset(wildcards), dict[str, dict[str, Any]]()
        analysed = {row.path for row in dataset.recordings}
        for name, block in dataset.blocks.items():
            shown = presentation_of(name)
            for row in block.rows or dataset.rows:
                own = found.setdefault(row.id, {"start_s": row.start_s, "stop_s": row.stop_s, "folders": {}})
                source = self._plan.source_id(row.path)
                if row.path in analysed and shown.is_ephys(row, dataset.read, block.settings):
                    own["excerpts"] = self._excerpts_file(dataset, row)
                elif shown.previewed:
                    own["raw_excerpts"] = f"{dataset.name}/work/raw_excerpts/{source}"
                if shown.previewed and not row.exclude:
                    own["folders"][name] = f"{dataset.name}/{shown.previewed.format(recording=row.id)}"
        return found

    def previewed_files(self, wildcards: Wildcards) -> list[str]:
        """Return the paths that the pictures of the dataset's recordings are drawn from."""
        paths = {
            path
            for sources in self.preview_sources(wildcards).values()
            for path in (sources.get("excerpts"), sources.get("raw_excerpts"), *sources["folders"].values())
        }
        return sorted(filter(None, paths))

    def is_ephys(self, wildcards: Wildcards) -> bool:
        """Tell whether any of the dataset's analyses reads the job's file as electrophysiology."""
        dataset, row = self._plan.dataset(wildcards), self._plan.own_row(wildcards)
        return row is not None and any(
            presentation_of(name).is_ephys(row, dataset.read, block.settings)
            for name, block in dataset.blocks.items()
        )

    def excerpted_file(self, wildcards: Wildcards) -> str:
        """Return the file that a job of `raw_excerpts` reads: the raw one, or its conversion to NIfTI."""
        converted = self._converted(wildcards)
        return f"{converted[0]}/image.nii" if converted else self._plan.source(wildcards)

    def excerpt_inputs(self, wildcards: Wildcards) -> list[str]:
        """Return what must be simulated or converted before that file is read."""
        return self._plan.simulated_files(wildcards) + self._converted(wildcards)

    def excerpt_fingerprint(self, wildcards: Wildcards) -> str | None:
        """Return the fingerprint of the job's file, or None if it is too damaged to have one."""
        try:
            return self._plan.source_fingerprint(wildcards)
        except (InputError, OSError):
            return None

    def _converted(self, wildcards: Wildcards) -> list[str]:
        dataset, path = self._plan.dataset(wildcards), Path(self._plan.source(wildcards))
        if dataset.simulation or self.is_ephys(wildcards) or not needs_conversion(path):
            return []
        is_analysed = any(row.path == path for row in dataset.recordings)
        return [f"{dataset.name}/work/convert/{wildcards.source}"] if is_analysed else []

    def preview_modules(self, wildcards: Wildcards) -> list[str]:
        """Return the modules that the step of the previews imports by their name."""
        names = self._plan.dataset(wildcards).blocks
        return [f"{name}.figures.previews" for name in names if presentation_of(name).previewed]

    def page_modules(self) -> list[str]:
        """Return the modules that the step of the pages imports by their name."""
        names = sorted({name for dataset in self._plan.main_datasets.values() for name in dataset.blocks})
        apart = [
            name for name in names if presentation_of(name).title and not analysis_named(name).presentation
        ]
        presented = [f"{name}.plan.presentation" for name in apart]
        return [CLEANING_GLOSSARY, *(f"{name}.plan.analysis" for name in names), *presented]

    def shown_files(self) -> list[str]:
        """Return the paths of every dataset's files and figure folders that the pages show."""
        of_dataset = ["claims.tsv", "claim_tests.tsv", "exclusions.tsv", "notes.tsv"]
        of_dataset += ["provenance.json", "previews"]
        of_analysis = ["{}/figures", "work/{}/recording_notes.json", "work/{}/group_notes.json"]
        return [
            f"{name}/{file}"
            for name, dataset in self._plan.main_datasets.items()
            for file in [
                *of_dataset,
                *(pattern.format(one) for one in dataset.blocks for pattern in of_analysis),
                *_cleaning_files(dataset),
                *_sweep_files(dataset),
                *(["panels.tsv"] if dataset.paper else []),
            ]
        ] + sorted(
            {file for one in self._plan.main_datasets.values() for file in self._excerpts(one).values()}
        )

    def datasets(self, wildcards: Wildcards) -> list[dict[str, Any]]:
        """Return the fields of `report.results.DatasetFacts` for each dataset."""
        return [
            to_jsonable_python(_dataset_facts(dataset) | {"excerpts": self._excerpts(dataset)})
            for dataset in self._plan.main_datasets.values()
        ]

    def _excerpts(self, dataset: Dataset) -> dict[str, str]:
        """Return the excerpts that ingest keeps, by recording. One that is excluded has none here."""
        return {
            row.id: self._excerpts_file(dataset, row)
            for name, block in dataset.blocks.items()
            for row in block.rows or dataset.rows
            if not row.exclude and presentation_of(name).is_ephys(row, dataset.read, block.settings)
        }

    def _excerpts_file(self, dataset: Dataset, row: Recording) -> str:
        return f"{dataset.name}/work/excerpts/{self._plan.source_id(row.path)}.npz"


def figures_in_report(category: str, subcategory: str) -> dict[str, Any]:
    """Return the options that tell `snakemake --report` how to show a folder of figures."""
    return {
        "patterns": ["{figure}.png"],
        "caption": "captions/figure.rst",
        "category": category,
        "subcategory": subcategory,
        "labels": {"figure": "{figure}"},
    }


def _claim_tables(dataset: Dataset, procedure: Procedure) -> list[str]:
    claims, folder = dataset.claims.values(), dataset.under(procedure).name
    names = {(claim.analysis, test.table) for claim in claims for test in claim.tests_under(procedure)}
    return [f"{folder}/{analysis}/tables/{table}.tsv" for analysis, table in sorted(names)]


def _dataset_facts(dataset: Dataset) -> dict[str, Any]:
    return {
        "name": dataset.name,
        "analyses": [
            {"name": name, "settings": one.settings, "changed": one.changed, "rows": one.rows or dataset.rows}
            | {"headline": one.headline}
            for name, one in dataset.blocks.items()
        ],
        "rows": dataset.rows,
        "read": dataset.read,
        "version": software()["versions"].get("hypnoflow", "(not installed)"),
        "simulation": dataset.simulation,
        "citation": dataset.citation,
        "procedure": dataset.procedure,
        "claims": dataset.claims,
        "paper": dataset.paper,
        "contrasts": dataset.contrasts,
        "preset_contrasts": dataset.preset_contrasts,
        "models": dataset.models,
        "cleaning": describe_cleaning(dataset.clean) if dataset.clean.is_on else None,
        "variants": [
            series(_change_in_words(key, value, dataset.sweeps[key]) for key, value in one.changes.items())
            for one in dataset.variants
        ],
    }


def _change_in_words(key: str, value: Any, sweep: Sweep) -> str:
    if sweep.phrase and value is not None:
        return in_words(key, value, sweep)
    block, _, setting = key.partition(".")
    return setting_with_value(
        setting, value, None if block == "clean" else analysis_named(block).setting_words
    )


def _cleaning_files(dataset: Dataset) -> list[str]:
    figures = [f"clean/figures/{row.id}" for row in dataset.recordings]
    tables = [f"clean/tables/{name}.tsv" for name in ("recordings", "components", "spans")]
    return [*tables, *figures] if dataset.clean.is_on else []


def _sweep_files(dataset: Dataset) -> list[str]:
    return ["sensitivity.tsv", "sensitivity/summary.tsv", "sensitivity/figures"] if dataset.variants else []
