"""What is saved of a recording's cleaning for its tables and pictures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.io.json_files import read_json, write_json

_FACTS, _ARRAYS = "cleaning.json", "shown.npz"


@dataclass(frozen=True)
class Record:
    """One recording's cleaning, as it is reported."""

    summary: dict[str, Any]
    """Its row of the dataset's recordings.tsv."""
    components: list[dict[str, Any]]
    """Its rows of components.tsv."""
    recorded: list[str]
    """The brain channels before cleaning."""
    cleaned: list[str]
    faults: dict[str, str]
    interpolated: list[str]
    unit: str
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    """`points_mm` of the recorded channels. If channels were mixed, `times_s`, `before_uv` and `after_uv` of
    an example. With ICA, `maps_uv`, `examples`, `frequencies_hz` and `power_db` of the components. With a
    search for artefacts, its `overview`, and an `example_<name>` and `start_<name>` for each example."""
    spans: list[dict[str, Any]] = field(default_factory=list)
    """Its rows of spans.tsv."""
    examples: dict[str, str] = field(default_factory=dict)
    """The channel that each example of the spans shows, by the example's name."""

    def save(self, folder: Path) -> None:
        write_json(folder / _FACTS, {key: value for key, value in vars(self).items() if key != "arrays"})
        arrays = {name: values.astype(np.float32) for name, values in self.arrays.items()}
        np.savez(folder / _ARRAYS, allow_pickle=False, **arrays)

    @classmethod
    def load(cls, folder: Path) -> "Record":
        return cls(**read_json(folder / _FACTS), arrays=dict(np.load(folder / _ARRAYS)))
