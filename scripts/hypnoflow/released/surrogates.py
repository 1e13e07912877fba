"""The surrogates of ISPC in blocks, which `coupling_changes` now gathers in its own threads."""

from collections.abc import Iterator

import numpy as np

from hypnoflow.dsp.blocks import slices_of
from hypnoflow.stats.surrogates import drawn_moments

_VALUES_IN_CACHE = 40_000


def baseline_surrogates_in_blocks(
    baseline: np.ndarray, n_draws: int, rng: np.random.Generator
) -> Iterator[np.ndarray]:
    """Return the draws of `baseline_surrogates`, so few at a time that they stay in the cache."""
    moments, drawn = drawn_moments(baseline, n_draws, rng)
    blocks = slices_of(n_draws, 1 + _VALUES_IN_CACHE // baseline[..., 0].size)
    return (moments.take(drawn[some], axis=0) for some in blocks)
