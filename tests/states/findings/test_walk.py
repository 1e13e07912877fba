import numpy as np
import pandas as pd
import pytest

from hypnoflow.states.findings import walk
from hypnoflow.states.plan.settings import WalkSettings


@pytest.mark.parametrize(("n_arriving", "is_rare"), [(108, False), (5, True)])
def test_arrival_is_rare_only_if_few_walkers_arrive(monkeypatch, rng, n_arriving, is_rare):
    monkeypatch.setattr(walk, "arrival_steps", lambda *_: np.where(np.arange(250) < n_arriving, 9, np.nan))
    windows = pd.DataFrame({"recording": "a", "state": np.repeat([1, 2], 150)})
    spectra = rng.normal(size=(300, 4)) + 9 * windows[["state"]].to_numpy()
    _, row, _ = walk.walk_to_awake(spectra, windows, 1, 1, WalkSettings(), rng)
    assert max(row["p"], row["p_paper"]) < 0.05
    assert (row["ci_high"] < 0) == is_rare
