"""How large each recording is. The check notes it from the headers, for the rules to ask for memory by."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hypnoflow.core.atomic import atomically

_FILE = ".made-from/sizes.json"


class Size(NamedTuple):
    """The size of one recording of electrophysiology."""

    n_channels: int
    n_samples: int
    """Of one channel, as it was recorded."""
    seconds: float
    n_trial_samples: int = 0
    """Of one channel in all trials together, at the rate at which they are analysed."""
    is_cut: bool = False
    """Whether the file holds epochs, which ingest and cleaning load whole."""


Sizes = Mapping[str, Mapping[str, Size]]
"""By dataset, and then by raw file, the largest of the file's recordings."""


def larger(one: Size, other: Size | None) -> Size:
    """Return a size that covers both."""
    return Size._make(map(max, one, other or one))


def save_sizes(results: Path, sizes: Sizes) -> None:
    """Keep the sizes where Snakemake and a cluster's jobs find them. Without them they assume usual ones."""
    content = json.dumps(sizes).encode()
    with suppress(OSError):
        if any(sizes.values()) and not (
            (results / _FILE).exists() and (results / _FILE).read_bytes() == content
        ):
            with atomically(results / _FILE) as draft:
                draft.write_bytes(content)


def load_sizes(results: Path) -> Sizes:
    try:
        stored = json.loads((results / _FILE).read_bytes())
        return {name: {file: Size(*size) for file, size in own.items()} for name, own in stored.items()}
    except (OSError, ValueError, TypeError, AttributeError):
        return {}
