"""Jobs of the papers' size that have no peer: python -m benchmarks.alone"""

import time
from itertools import combinations, product

import numpy as np

from hypnoflow.states.random_walk import arrival_steps
from hypnoflow.stats.mixed import MixedModel


def walk(rng: np.random.Generator) -> str:
    """No walker arrives, so each takes every step."""
    starts, steps, bound = (
        rng.uniform(-9, 9, (250, 249)),
        rng.normal(0, 0.2, (20_000, 249)),
        np.full(249, 10.0),
    )
    arrivals = arrival_steps(starts, steps, (-bound, bound), np.zeros(249), 1, 10**6, rng)
    return f"{np.isnan(arrivals).sum()} walkers × 1,000,000 steps × 249 frequencies"


def mixed_model(rng: np.random.Generator) -> str:
    names = ("drug", "harmonic", "side", "location")
    flies, *levels = np.array(list(product(range(13), range(2), range(2), range(2), range(14)))).T
    values = rng.normal(size=len(flies)) + rng.normal(size=13)[flies] + levels[0]
    model = MixedModel(values, dict(zip(names, levels, strict=True)), flies, names)
    terms = [term for size in range(1, 5) for term in combinations(names, size)]
    return (
        f"13 flies, four factors, {len([model.test(term, terms) for term in terms])} likelihood-ratio tests"
    )


if __name__ == "__main__":
    for job in (mixed_model, walk):
        started_s = time.process_time()
        print(f"{job(np.random.default_rng(0))}: {time.process_time() - started_s:.1f} s")
