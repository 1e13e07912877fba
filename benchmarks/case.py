"""One row of the comparison."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

Call = Callable[[], Any]


def largest_relative(ours: Any, peer: Any) -> float:
    return float(np.max(np.abs(np.subtract(ours, peer))) / np.max(np.abs(peer)))


@dataclass(frozen=True)
class Case:
    job: str
    peer_name: str
    """The fastest tool that we know and that a user could install, on its best settings."""
    make: Callable[[Path], Any]
    """The input, the same each time."""
    ours: Callable[[Any], Call]
    """From the input to the call that is timed."""
    peer: Callable[[Any], Call]
    tolerance: float
    unit: str = ""
    """Without one, a difference is a share of the largest value."""
    difference: Callable[[Any, Any], float] = largest_relative
