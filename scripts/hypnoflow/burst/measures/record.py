"""What is measured in one run."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import write_volume
from hypnoflow.io.json_files import read_json, write_json

ARRAYS_FILE = "arrays.npz"
_VALUES_FILE = "values.json"


@dataclass
class Measures:
    """The values, arrays and images of one run."""

    of_run: dict[str, Any] = field(default_factory=dict)
    of_components: list[dict[str, Any]] = field(default_factory=list)
    spectra: list[dict[str, Any]] = field(default_factory=list)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    images: dict[str, Volume] = field(default_factory=dict)
    controls: list[dict[str, Any]] = field(default_factory=list)

    def save(self, folder: Path, *, simulated: bool) -> None:
        write_json(folder / _VALUES_FILE, [self.of_run, self.of_components, self.spectra, self.controls])
        np.savez(folder / ARRAYS_FILE, allow_pickle=False, simulated=simulated, **self.arrays)
        for name, volume in self.images.items():
            write_volume(volume, folder / f"{name}.nii.gz", simulated=simulated)

    @classmethod
    def load(cls, folder: Path) -> "Measures":
        """Load the values. The arrays and images stay in their files."""
        of_run, of_components, spectra, *controls = read_json(folder / _VALUES_FILE)  # version 1 has none
        return cls(of_run, of_components, spectra, controls=controls[0] if controls else [])
