"""From a config file to datasets with their recordings and resolved settings."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.core.settings import Settings, dotted_keys, layered
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.analysis import Analysis, Simulation
from hypnoflow.study.claims import Claim
from hypnoflow.study.config import DatasetConfig, Preset, StudyConfig, read_yaml, validated, with_blocks
from hypnoflow.study.contrasts import Contrast, resolve_contrasts
from hypnoflow.study.paths import DEMO_CONFIG, PRESETS, simulated_folder
from hypnoflow.study.sheet import Recording, beside, read_sheet, with_ids


@dataclass(frozen=True)
class Block:
    """One analysis of one dataset."""

    settings: Settings
    chosen: frozenset[str]
    """The dotted keys that the user set."""
    changed: dict[str, Any]
    """By dotted key, the values that differ from the paper's."""


@dataclass(frozen=True)
class Dataset:
    name: str
    rows: list[Recording]
    simulation: Simulation | None
    read: ReadSettings
    blocks: dict[str, Block]
    contrasts: dict[str, Contrast]
    claims: dict[str, Claim]
    citation: str | None

    @property
    def recordings(self) -> list[Recording]:
        """The rows that the sheet does not exclude."""
        return [row for row in self.rows if row.exclude is None]


@dataclass(frozen=True)
class Study:
    file: Path
    results: Path
    seed: int
    datasets: dict[str, Dataset]


def load_study(file: Path | None, analyses: Mapping[str, Analysis], overrides: Mapping[str, Any]) -> Study:
    """No file means the demo. `overrides` are top-level keys from the command line."""
    file = (file or DEMO_CONFIG).resolve()
    config = validated(StudyConfig, read_yaml(file) | dict(overrides), file)
    # The demo's config may lie in an install folder, where nothing is to be written.
    from_here = "results" in overrides or file == DEMO_CONFIG
    results = Path(config.results).expanduser().resolve() if from_here else beside(file, config.results)
    if results.is_file():
        raise InputError(f"{results}: is a file, so it cannot be the results folder")
    datasets = {name: _dataset(name, values, file, analyses) for name, values in config.datasets.items()}
    for dataset in datasets.values():
        _keep_raw_files_safe(dataset, [results / name for name in datasets])
    return Study(file, results, config.seed, datasets)


def _dataset(name: str, values: Any, file: Path, analyses: Mapping[str, Analysis]) -> Dataset:
    at = f"datasets.{name}"
    untyped_blocks = dict.fromkeys(analyses, dict[str, Any])
    config = validated(with_blocks(DatasetConfig, untyped_blocks), values, file, at)
    preset = _preset(config.preset, untyped_blocks, f"{file}: {at}.preset")
    wanted = _wanted_analyses(config, preset, analyses, f"{file}: {at}")

    simulated_settings = {}
    if config.simulate:
        plan = wanted[0].plan_simulation(config.simulate)
        simulated_settings = {wanted[0].name: plan.settings}
        rows = with_ids(plan.recordings, [str(row.path) for row in plan.recordings])
        rows = [replace(row, path=simulated_folder(name) / row.path, place=f"{file}: {at}") for row in rows]
    else:
        rows = read_sheet(beside(file, str(config.recordings)))

    blocks = {}
    for analysis in wanted:
        own, papers = getattr(config, analysis.name) or {}, getattr(preset, analysis.name, None) or {}
        merged = layered(analysis.settings, papers, simulated_settings.get(analysis.name, {}), own)
        settings = validated(analysis.settings, merged, file, f"{at}.{analysis.name}")
        changed = _changes(analysis.settings.model_validate(papers), settings)
        blocks[analysis.name] = Block(settings, frozenset(dotted_keys(own)), changed)
        taken = set(rows[0].covariates) & {"recording", "simulated", *analysis.result_columns(settings)}
        if taken:
            raise InputError(f"{config.recordings}: results use the column name {listing(taken)}; rename it")
    return Dataset(
        name=name,
        rows=rows,
        simulation=config.simulate,
        read=config.read,
        blocks=blocks,
        contrasts=resolve_contrasts(preset.contrasts, config.contrasts, rows, f"{file}: {at}.contrasts"),
        claims={key: claim for key, claim in preset.claims.items() if claim.analysis in blocks},
        citation=preset.citation or None,
    )


def _preset(name: str | None, blocks: Mapping[str, Any], where: str) -> Preset:
    if name is None:
        return Preset(citation="", analyses=())
    files = {file.stem: file for file in sorted(PRESETS.glob("*.yaml"))}
    if name not in files:
        raise InputError(f"{where}: unknown preset '{name}'; {suggestion(name, files)}")
    return validated(with_blocks(Preset, blocks), read_yaml(files[name]), files[name])


def _wanted_analyses(
    config: DatasetConfig, preset: Preset, analyses: Mapping[str, Analysis], where: str
) -> list[Analysis]:
    names = list(dict.fromkeys(config.analyses or preset.analyses))
    if not names:
        raise InputError(f"{where}: needs 'analyses' or a 'preset'; analyses are: {listing(analyses)}")
    for name in names:
        if name not in analyses:
            raise InputError(f"{where}.analyses: unknown analysis '{name}'; {suggestion(name, analyses)}")
    for name in analyses:
        if getattr(config, name) and name not in names:
            raise InputError(f"{where}.{name}: has settings, but '{name}' is not among the analyses")
    return [analyses[name] for name in names]


def _changes(before: Settings, after: Settings) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for key, value in after.model_dump(mode="json").items():
        old, new = getattr(before, key), getattr(after, key)
        if isinstance(old, Settings) and isinstance(new, Settings):
            changes |= {f"{key}.{inner}": changed for inner, changed in _changes(old, new).items()}
        elif old != new:
            changes[key] = value
    return changes


def _keep_raw_files_safe(dataset: Dataset, result_folders: list[Path]) -> None:
    """Jobs clear their output folders, so no raw file may lie where results go."""
    for row in dataset.rows:
        for folder in result_folders:
            if row.path.is_relative_to(folder) and not row.path.is_relative_to(folder / "simulated"):
                raise InputError(
                    f"{row.place}: {row.path} lies where results are written; choose other 'results'"
                )
