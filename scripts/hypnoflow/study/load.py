"""Load a config file into datasets with their recordings and resolved settings."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from hypnoflow.core.errors import InputError, Problems
from hypnoflow.core.settings import beside
from hypnoflow.io.archives import is_vacant
from hypnoflow.study.analysis import Analysis
from hypnoflow.study.config import DatasetConfig, StudyConfig, validated, with_blocks
from hypnoflow.study.dataset import Dataset, resolve_dataset
from hypnoflow.study.downloads import Download
from hypnoflow.study.inputs import defining_files, distant_sidecars, files_read
from hypnoflow.study.origin import awaited_folder, download_folder, origin
from hypnoflow.study.paths import DEMO_CONFIG, main_path
from hypnoflow.study.variants import with_counterpart, with_panel_variants, with_variants
from hypnoflow.study.yaml_file import read_yaml


@dataclass(frozen=True)
class Study:
    """A loaded config file: its datasets, its seed and its results folder."""

    file: Path
    results: Path
    seed: int
    datasets: dict[str, Dataset]
    absent: dict[str, Path]
    """The optional datasets that are skipped, each with the sheet or folder that it lacks."""
    awaited: dict[str, tuple[Download, Path]]
    """The datasets that are still to be downloaded, each with its folder."""
    keep_work: bool = False
    container: str | None = None
    how_to_get: dict[str, str] = field(default_factory=dict)
    """What the config says on getting each of the skipped datasets."""
    filled: dict[str, Path] = field(default_factory=dict)
    """The datasets whose download was asked for though their folder is not empty, each with that folder."""

    def portable(self, path: Path) -> Path:
        """Return a name for a file that stays the same when the study is moved together with its files."""
        if not path.is_absolute():  # a simulated file, which a dataset's variants share
            return Path(main_path(str(path)))
        if "site-packages" in path.parts:
            return Path(*path.parts[path.parts.index("site-packages") :])
        shares_a_folder = path.parts[:2] == self.file.parts[:2]
        return Path(os.path.relpath(path, self.file.parent)) if shares_a_folder else path


def load_study(
    file: Path | None,
    analyses: Mapping[str, Analysis],
    overrides: Mapping[str, Any],
    problems: Problems | None = None,
    content: Mapping[str, Any] | None = None,
) -> Study:
    """Read a config file, with the sheets and presets that it names.

    Parameters
    ----------
    file : Path or None
        The study's YAML file. None loads the demo.
    analyses : mapping of str to Analysis
        The analyses that a dataset may ask for, by name.
    overrides : mapping
        Values from the command line, which replace the file's. Nested ones leave the rest of their block.
    problems : Problems, optional
        If given, a faulty dataset is noted there and left out, so that the others can still be checked.
        Otherwise the faults of all datasets are raised as one InputError.
    content : mapping, optional
        The config itself, where it comes from no file. `file` then only tells where its paths start.

    Returns
    -------
    study : Study
        The datasets that can run, and those that are skipped or still to be downloaded.
    """
    file = (file or DEMO_CONFIG).resolve()
    config = validated(StudyConfig, _merged(read_yaml(file) if content is None else content, overrides), file)
    # The demo's config may lie in an install folder, where nothing is to be written.
    from_here = "results" in overrides or file == DEMO_CONFIG
    results = Path(config.results).expanduser().resolve() if from_here else beside(file, config.results)
    if results.is_file():
        raise InputError("is a file, so it cannot be the results folder", place=results)
    study = Study(file, results, config.seed, {}, {}, {}, config.keep_work, config.container)
    found = problems or Problems()
    model = with_blocks(DatasetConfig, dict.fromkeys(analyses, dict[str, Any]))
    for name, values in config.datasets.items():
        with found.noted():
            own = validated(model, values, file, f"datasets.{name}")
            if own.download and (folder := awaited_folder(own, file)):
                _keep_safe([(f"{file}: datasets.{name}", folder)], [results / one for one in config.datasets])
                if config.download or not own.download.on_request:
                    study.awaited[name] = (own.download, folder)
                elif own.optional:
                    study.absent[name], study.how_to_get[name] = folder, _how_to_get(own, is_fetchable=True)
                else:
                    raise InputError(f"is absent. {_how_to_get(own, is_fetchable=True)}", place=folder)
            elif own.optional and not own.simulate and is_vacant(origin(own, file)):
                study.absent[name], study.how_to_get[name] = origin(own, file), _how_to_get(own)
            else:
                if config.download and own.download:
                    study.filled[name] = download_folder(own, file)
                dataset = resolve_dataset(name, own, file, analyses, f"datasets.{name}")
                for with_repeats in (with_variants, with_panel_variants, with_counterpart):
                    dataset = with_repeats(dataset, own, file, analyses)
                _keep_safe(_users_files(file, dataset), [results / one for one in config.datasets])
                study.datasets[name] = dataset
    if problems is None:
        found.refuse()
    return study


def _how_to_get(config: DatasetConfig, *, is_fetchable: bool = False) -> str:
    offer = f"A run with --download fetches {config.download.in_words()}." if config.download else ""
    return " ".join(f"{offer * is_fetchable} {config.how_to_get or ''}".split())


def _merged(below: Any, above: Any) -> Any:
    if not (isinstance(below, Mapping) and isinstance(above, Mapping)):
        return above
    return dict(below) | {key: _merged(below.get(key), value) for key, value in above.items()}


def _users_files(config: Path, dataset: Dataset) -> Iterator[tuple[str, Path]]:
    """Yield (place, file) for all that a dataset is made from."""
    for file, place in files_read(dataset, dataset.rows).items():
        yield from ((place, path) for path in dict.fromkeys([file, *distant_sidecars(file)]))
    yield from ((f"{config}: {dataset.key}", file) for file in defining_files(config, dataset))


def _keep_safe(raw_files: Iterable[tuple[str, Path]], result_folders: list[Path]) -> None:
    """Refuse raw files that lie where results go, because jobs clear their output folders."""
    for place, named in raw_files:
        for path, folder in product({named, named.resolve()} if named.is_absolute() else (), result_folders):
            is_within = path.is_relative_to(folder) and not path.is_relative_to(folder / "simulated")
            if is_within or folder.is_relative_to(path):
                raise InputError(
                    f"{path} lies where results are written; choose other 'results'", place=place
                )
