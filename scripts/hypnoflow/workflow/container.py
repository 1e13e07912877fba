"""The folders that a job's container must see. By itself, Apptainer shows little but the working folder."""

import re
import shlex
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from hypnoflow.core.errors import InputError
from hypnoflow.io.sources import bids_root, source_files
from hypnoflow.study.load import Study
from hypnoflow.study.paths import PACKAGE, WORKFLOW, cache_folder

# Apptainer splits its arguments at these, whatever the shell's quotes.
_SEPARATORS = re.compile(r'[,:"\\\n]')
_MOST_BINDS = 32
# Widened to a folder at the top, such as /opt or /usr, a bind would hide the image's own.
_FEWEST_PARTS = len(Path("/opt/data").parts)


def apptainer_arguments(study: Study) -> str:
    """Return the `--bind` arguments for a study, quoted for Snakemake's `--apptainer-args`.

    They show its input files, the config's folder, the results, the workflow's code and the cache, each under
    its own path. The cache is made if it is missing, since Apptainer binds only what exists.
    """
    paths, words = {study.results, WORKFLOW, PACKAGE, _folder_of(study.file), *_input_paths(study)}, []
    with suppress(OSError):  # jobs can do without a cache
        if not _SEPARATORS.search(str(cache := cache_folder())):
            cache.mkdir(parents=True, exist_ok=True)
            paths.add(cache)
            # Snakemake makes the working folder the container's home, which would move the cache there.
            words += ["--env", f"XDG_CACHE_HOME={cache.parent}"]
    return shlex.join(
        [*(word for path in _few(map(_bindable, paths)) for word in ("--bind", str(path))), *words]
    )


def _input_paths(study: Study) -> Iterator[Path]:
    """Yield the folders of the files that jobs read, and of the files that links among them lead to."""
    datasets = list(study.datasets.values())
    datasets += [one for main in datasets for one in main.repeats]
    named = {file for dataset in datasets for _, file in dataset.input_files(dataset.rows)}
    # A simulated file has a relative path, within the results.
    for path in (path for path in named if path.is_absolute() and path.exists()):
        files = [path]
        with suppress(InputError, OSError):  # an excluded file may be damaged
            files += source_files(path)
        yield bids_root(path) or _folder_of(path)
        yield from (_folder_of(place) for file in files for place in (file, file.resolve()))


def _folder_of(path: Path) -> Path:
    """Return a file's folder. A folder stands for itself, and so does a file in /, which cannot be bound."""
    return path if path.is_dir() or path.parent == Path(path.anchor) else path.parent


def _bindable(path: Path) -> Path:
    """Return the path, or the nearest folder above it whose path Apptainer can read."""
    for candidate in (path, *path.parents[:-1]):
        if not _SEPARATORS.search(str(candidate)):
            return candidate
    raise InputError("cannot be shown to a container, since its path has a comma, colon or quote", place=path)


def _few(paths: Iterable[Path]) -> list[Path]:
    """Drop the paths that lie within others, and widen the deepest until a command line can hold the rest."""
    kept = set(paths)
    while True:
        kept = {path for path in kept if kept.isdisjoint(path.parents)}
        deepest = max(len(path.parts) for path in kept)
        if len(kept) <= _MOST_BINDS or deepest <= _FEWEST_PARTS:
            return sorted(kept)
        kept = {path.parent if len(path.parts) == deepest else path for path in kept}
