"""What is measured in one run."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import write_volume

ARRAYS_FILE = "arrays.npz"
_VALUES_FILE = "values.json"


@dataclass
class Measures:
    of_run: dict[str, Any] = field(default_factory=dict)
    of_components: list[dict[str, Any]] = field(default_factory=list)
    spectra: list[dict[str, Any]] = field(default_factory=list)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    images: dict[str, Volume] = field(default_factory=dict)

    def save(self, folder: Path, *, simulated: bool) -> None:
        text = json.dumps(
            [self.of_run, self.of_components, self.spectra], default=lambda value: value.tolist()
        )
        (folder / _VALUES_FILE).write_text(text, encoding="utf-8")
        np.savez(folder / ARRAYS_FILE, allow_pickle=False, simulated=simulated, **self.arrays)
        for name, volume in self.images.items():
            write_volume(volume, folder / f"{name}.nii.gz", simulated=simulated)

    @classmethod
    def load(cls, folder: Path) -> "Measures":
        """Without the arrays and images, which stay in their files."""
        return cls(*json.loads((folder / _VALUES_FILE).read_text(encoding="utf-8")))
