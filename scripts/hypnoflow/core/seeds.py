"""All randomness comes from the config's seed."""

import hashlib
import json

import numpy as np


def generator(seed: int, *labels: str) -> np.random.Generator:
    """A stream of its own for each set of labels, so that no result depends on what else is run."""
    digest = hashlib.sha256(json.dumps([seed, *labels]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
