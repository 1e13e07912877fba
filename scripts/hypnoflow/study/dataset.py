"""One dataset of a study: its recordings, and its settings as preset, simulator and user layer them."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import InputError, Problems, listing, suggestion
from hypnoflow.core.settings import Settings, dotted_keys, layered, named_files
from hypnoflow.io.settings import ReadSettings
from hypnoflow.io.sources import IMAGE_SUFFIXES
from hypnoflow.study.analysis import (
    Analysis,
    FurtherFiles,
    Simulation,
    SimulationRequest,
    SplitRequest,
    no_further_files,
)
from hypnoflow.study.claims import Claim
from hypnoflow.study.cleaning import CleanSettings, Decision, read_decisions
from hypnoflow.study.config import DatasetConfig, Preset, Sweep, validated, with_blocks
from hypnoflow.study.contrasts import Contrast, resolve_contrasts
from hypnoflow.study.exclusions import apply_exclusions
from hypnoflow.study.models import Model, named_measures, resolve_models
from hypnoflow.study.origin import listed_recordings, origin
from hypnoflow.study.panels import PaperPanels
from hypnoflow.study.passages import Description
from hypnoflow.study.paths import PRESETS, VARIANT_PATTERN, simulated_folder
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.sheet import Recording, with_ids
from hypnoflow.study.yaml_file import read_yaml


@dataclass(frozen=True)
class Block:
    """One analysis of one dataset."""

    settings: Settings
    chosen: frozenset[str]
    """The dotted keys that the user set."""
    changed: dict[str, Any]
    """The values that differ from the paper's, by dotted key."""
    methods: Description
    rows: list[Recording] | None = None
    """The analysis's own rows, if it splits or labels those of the sheet."""
    further_files: FurtherFiles = no_further_files
    headline: tuple[str, ...] = ()
    """Those of its measures that the config or the preset names as the main ones."""


@dataclass(frozen=True)
class Dataset:
    """One dataset of a study, with its sheet read and its settings, contrasts and claims resolved."""

    name: str
    rows: list[Recording]
    simulation: Simulation | None
    simulator_options: dict[str, Any]
    read: ReadSettings
    blocks: dict[str, Block]
    contrasts: dict[str, Contrast]
    claims: dict[str, Claim]
    citation: str | None
    notices: tuple[str, ...] = ()
    """What the user should know of the tables that list its recordings."""
    clean: CleanSettings = field(default_factory=CleanSettings)
    decisions: dict[str, list[Decision]] = field(default_factory=dict)
    """The user's decisions on independent components, by recording."""
    sweeps: dict[str, Sweep] = field(default_factory=dict)
    """The settings whose sensitivity is tested, by dotted key."""
    variants: tuple["Variant", ...] = ()
    keep_simulated: bool = True
    procedure: Procedure = "calibrated"
    counterpart: "Dataset | None" = None
    """The same dataset under the other procedure, if it has claims. Only their tables are made of it."""
    origin: Path | None = None
    """The sheet or folder that lists its recordings, unless they are simulated."""
    models: dict[str, Model] = field(default_factory=dict)
    preset_contrasts: tuple[str, ...] = ()
    """The names of the contrasts that come from the preset."""
    paper: PaperPanels | None = None
    """The panels of the preset's paper, if it has any and its analysis runs."""
    panel_variants: dict[str, "Variant"] = field(default_factory=dict)
    """The variants that those panels need, by their labels."""

    @property
    def repeats(self) -> list["Dataset"]:
        """Return the datasets that repeat this one with other settings, or under the other procedure."""
        variants = (one.dataset for one in (*self.variants, *self.panel_variants.values()))
        return [one for one in (self.counterpart, *variants) if one]

    @property
    def key(self) -> str:
        """Return where the config has its settings, for messages."""
        return f"datasets.{re.sub(VARIANT_PATTERN, '.sensitivity', self.name)}"

    def under(self, procedure: Procedure) -> "Dataset":
        """Return the dataset itself or its counterpart, whichever has this procedure."""
        return self.counterpart if self.counterpart and procedure != self.procedure else self

    @property
    def recordings(self) -> list[Recording]:
        """Return the rows that neither the sheet nor the config excludes."""
        return [row for row in self.rows if row.exclude is None]

    def recordings_for(self, analysis: str) -> list[Recording]:
        """Return the recordings of one analysis, which may be parts of the sheet's rows."""
        return [row for row in self.blocks[analysis].rows or self.rows if row.exclude is None]

    def input_files(self, rows: list[Recording]) -> Iterator[tuple[str, Path]]:
        """Yield (place, file) for each file that these rows or the settings name.

        The place says where the file is named, for messages.
        """
        yield from ((row.place, file) for row in rows for file in (row.path, *row.files.values()))
        for analysis, block in self.blocks.items():
            for key, file in named_files(block.settings):
                yield f"{self.key}.{analysis}.{key}", file
        yield from ((f"{self.key}.clean.{key}", file) for key, file in self.clean.files.items())


@dataclass(frozen=True)
class Variant:
    """A dataset with other values for one or more of its settings."""

    name: str
    changes: dict[str, Any]
    """The values that differ from the main analysis's, by dotted key."""
    dataset: Dataset | None
    problem: str | None = None
    """Why there is no such dataset, if a preset's value does not fit the user's other settings."""


def resolve_dataset(
    name: str, config: DatasetConfig, file: Path, analyses: Mapping[str, Analysis], at: str
) -> Dataset:
    """Read a dataset's recordings and resolve its settings. `at` is its key in the config, for messages."""
    problems = Problems()
    preset = load_preset(config.preset, tuple(analyses), f"{file}: {at}.preset")
    wanted = _wanted_analyses(config, preset, analyses, f"{file}: {at}")

    simulated_settings, simulator_options, notices = {}, {}, list[str]()
    if config.simulate:
        first, folder = wanted[0], simulated_folder(name)
        given = layered(first.settings, *(getattr(one, first.name, None) or {} for one in (preset, config)))
        settings = validated(first.settings, given, file, f"{at}.{first.name}")
        plan = first.plan_simulation(SimulationRequest(config.simulate, preset.cohort, settings, folder))
        simulated_settings, simulator_options = {first.name: plan.settings}, plan.options
        rows = with_ids(plan.recordings, [str(row.path) for row in plan.recordings])
        rows = [_rebase_row(folder, row, f"{file}: {at}") for row in rows]
    else:
        rows = []
        with problems.noted():
            kinds = [kind for kind in wanted[0].reads if all(kind in one.reads for one in wanted)]
            rows = listed_recordings(config, file, kinds or wanted[0].reads, notices)
    if rows:
        with problems.noted():
            rows = apply_exclusions(rows, config.exclude, f"{file}: {at}.exclude")

    clean, decisions = CleanSettings(), {}
    with problems.noted():
        is_off = "clean" in config.model_fields_set and config.clean is None
        clean = validated(
            CleanSettings, {} if is_off else preset.clean | (config.clean or {}), file, f"{at}.clean"
        )
        _check_cleaning(clean, config, wanted, rows, f"{file}: {at}")
        if clean.ica and clean.ica.decisions and rows:
            decisions = read_decisions(clean.ica.decisions, rows)

    blocks, is_by_paper = {}, config.procedure == "paper"
    for analysis in wanted:
        own, papers = getattr(config, analysis.name) or {}, getattr(preset, analysis.name, None) or {}
        if is_by_paper:
            papers = layered(
                analysis.settings, papers, analysis.paper.settings, preset.paper.get(analysis.name, {})
            )
        merged = layered(analysis.settings, papers, simulated_settings.get(analysis.name, {}), own)
        if clean.reference and "reference" in analysis.settings.model_fields:
            merged["reference"] = None
        with problems.noted():
            settings = validated(analysis.settings, merged, file, f"{at}.{analysis.name}")
            changed = _changes(analysis.settings.model_validate(papers), settings)
            chosen, split = frozenset(dotted_keys(own)), None
            if analysis.split and rows:
                where = f"{file}: {at}.{analysis.name}"
                split = analysis.split(SplitRequest(rows, settings, chosen, where, notices))
            methods = Description()
            if rows:
                methods = analysis.methods(config.procedure, settings, split or rows, config.read)
            blocks[analysis.name] = Block(settings, chosen, changed, methods, split, analysis.further_files)
            reserved = {"recording", "simulated", *analysis.result_columns(settings)}
            if rows and (taken := sorted(reserved.intersection(rows[0].covariates))):
                raise InputError(
                    f"results use the column {listing(taken)}; rename it", place=origin(config, file)
                )
    with problems.noted():
        where = f"{file}: {at}.contrasts"
        labelled = next((block.rows for block in blocks.values() if block.rows), rows)
        of_preset = preset.contrasts | (preset.paper_contrasts if is_by_paper else {})
        within: dict[str, tuple[str, ...]] = {}
        for analysis_name, block in blocks.items():
            for column, levels in analyses[analysis_name].levels_within(block.settings).items():
                within[column] = tuple(dict.fromkeys([*within.get(column, ()), *levels]))
        # The levels of a faulty block are unknown, and a contrast that names them is not to blame.
        is_known = rows and len(blocks) == len(wanted)
        contrasts = (
            resolve_contrasts(of_preset, config.contrasts, labelled, where, within) if is_known else {}
        )
    problems.refuse()
    measures = {one.name: one.measures(blocks[one.name].settings) for one in wanted}
    every, models = [measure for own in measures.values() for measure in own], {}
    with problems.noted():
        used = [row for row in labelled if row.exclude is None] or labelled
        models = resolve_models(config.models, used, within, every, f"{file}: {at}.models", notices)
    with problems.noted():
        headline = named_measures(config.headline or (), every, f"{file}: {at}.headline") or preset.headline
        for key, block in blocks.items():
            blocks[key] = replace(block, headline=tuple(one for one in headline if one in measures[key]))
    problems.refuse()
    return Dataset(
        name=name,
        rows=rows,
        simulation=config.simulate,
        simulator_options=simulator_options,
        read=config.read,
        blocks=blocks,
        contrasts=contrasts,
        claims={
            key: claim for key, claim in preset.claims.items() if _is_asked(claim, blocks, analyses, rows)
        },
        citation=preset.citation or None,
        notices=tuple(notices),
        clean=clean,
        decisions=decisions,
        keep_simulated=config.keep_simulated,
        procedure=config.procedure,
        origin=None if config.simulate else origin(config, file),
        models=models,
        preset_contrasts=tuple(key for key in of_preset if key not in config.contrasts),
        paper=PaperPanels(analysis=preset.analyses[0], panels=preset.panels)
        if preset.panels and preset.analyses[0] in blocks
        else None,
    )


def _is_asked(
    claim: Claim, blocks: dict[str, Block], analyses: Mapping[str, Analysis], rows: list[Recording]
) -> bool:
    """Tell whether a claim's analysis runs, with every part switched on that the claim is about."""
    if claim.analysis not in blocks:
        return False
    needs = (analyses[claim.analysis].needs[name] for name in claim.needs)
    return all(need.is_met(blocks[claim.analysis].settings, rows) for need in needs if need.is_switch)


def _check_cleaning(
    clean: CleanSettings, config: DatasetConfig, wanted: list[Analysis], rows: list[Recording], where: str
) -> None:
    """Refuse a cleaning that would do nothing, or whose reference an analysis would apply another over."""
    has_images = any(row.path.name.casefold().endswith(IMAGE_SUFFIXES) for row in rows)
    for analysis in wanted if clean.is_on else ():
        if has_images or "ephys" not in analysis.reads:
            raise InputError(
                f"is for electrophysiology, and {analysis.name} reads images here", place=f"{where}.clean"
            )
        if clean.reference and (getattr(config, analysis.name) or {}).get("reference"):
            raise InputError(
                "clean.reference replaces it; remove one", place=f"{where}.{analysis.name}.reference"
            )


def _rebase_row(folder: Path, row: Recording, place: str) -> Recording:
    """Put a simulated recording's paths under `folder`, and set its place for messages."""
    files = {column: folder / path for column, path in row.files.items()}
    return replace(row, path=folder / row.path, files=files, place=place)


def load_preset(name: str | None, analyses: tuple[str, ...], where: str) -> Preset:
    if name is None:
        return Preset(citation="", analyses=())
    files = {file.stem: file for file in sorted(PRESETS.glob("*.yaml"))}
    if name not in files:
        raise InputError(f"unknown preset '{name}'; {suggestion(name, files)}", place=where)
    return _read_preset(files[name], analyses).model_copy(deep=True)


@cache  # every variant asks for it again
def _read_preset(file: Path, analyses: tuple[str, ...]) -> Preset:
    return validated(with_blocks(Preset, dict.fromkeys(analyses, dict[str, Any])), read_yaml(file), file)


def _wanted_analyses(
    config: DatasetConfig, preset: Preset, analyses: Mapping[str, Analysis], where: str
) -> list[Analysis]:
    names = list(dict.fromkeys(config.analyses or preset.analyses))
    if not names:
        raise InputError(f"needs 'analyses' or a 'preset'; analyses are: {listing(analyses)}", place=where)
    for name in names:
        if name not in analyses:
            raise InputError(
                f"unknown analysis '{name}'; {suggestion(name, analyses)}", place=f"{where}.analyses"
            )
    for name in analyses:
        if getattr(config, name) and name not in names:
            raise InputError(f"has settings, but '{name}' is not among the analyses", place=f"{where}.{name}")
    return [analyses[name] for name in names]


def _changes(before: Settings, after: Settings) -> dict[str, Any]:
    """Return the values of `after` that differ from `before`, by dotted key."""
    changes: dict[str, Any] = {}
    for key, value in after.model_dump(mode="json").items():
        old, new = getattr(before, key), getattr(after, key)
        if isinstance(old, Settings) and isinstance(new, Settings):
            changes |= {f"{key}.{inner}": changed for inner, changed in _changes(old, new).items()}
        elif old != new:
            changes[key] = value
    return changes
