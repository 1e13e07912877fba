import numpy as np
import pandas as pd
import pytest

from hypnoflow.states.findings.network import waking_test


def test_a_subject_with_many_awake_events_counts_once():
    windows = pd.DataFrame({"subject": np.repeat(list("ab"), 4), "state": [1, 2, 3, 4] * 2, "dose": np.nan})
    wakings = pd.DataFrame({"subject": np.repeat(list("ab"), 10), "state": 4, "dose": np.nan})
    found = waking_test(windows, wakings, 4)
    assert (found["n"], found["p"]) == (2, pytest.approx(4 * 0.25**2))
    assert found["p_paper"] < 0.001
