"""All randomness comes from the config's seed."""

import hashlib
import json

import numpy as np


def generator(seed: int, *labels: str) -> np.random.Generator:
    """Return a random generator that depends only on the seed and the labels.

    Each set of labels gets its own stream, so no result depends on what else is run.
    """
    digest = hashlib.sha256(json.dumps([seed, *labels]).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
