"""Which recordings are far larger or smaller than the others, as a wrong unit or gain makes them."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hypnoflow.io.excerpts import Excerpts

# People and their states differ by a factor of up to about 4, and units by 10 or more.
_UNLIKE_RATIO = 5


def unlike_in_scale(excerpts: Mapping[str, Path]) -> dict[str, str]:
    """Return in words how each such recording differs, given the file with each recording's excerpts.

    A file's size is its median SD over channels and excerpts, which neither artefacts nor dropouts move.
    """
    spreads_uv = {file: Excerpts.load(file).spreads_uv for file in set(excerpts.values())}
    live_uv = {file: one[np.isfinite(one) & (one > 0)] for file, one in spreads_uv.items()}
    log_sizes = {file: np.log(np.median(one)) for file, one in live_uv.items() if len(one)}
    usual, found = np.median(list(log_sizes.values()) or 0), {}
    for recording, file in excerpts.items():
        if abs(excess := log_sizes.get(file, usual) - usual) > np.log(_UNLIKE_RATIO):
            words = f"{np.exp(abs(excess)):,.0f} times {'larger' if excess > 0 else 'smaller'}"
            found[recording] = f"its scale is {words} than the cohort's, so check its unit and gain"
    return found
