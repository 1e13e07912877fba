"""EDF files, as the simulators write them."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from edfio import Edf, EdfSignal


def write_edf(file: Path, traces_uv: Mapping[str, np.ndarray], sfreq_hz: float) -> None:
    """Write one channel for each named trace."""
    signals = [EdfSignal(uv, sfreq_hz, label=name, physical_dimension="uV") for name, uv in traces_uv.items()]
    Edf(signals).write(file)
