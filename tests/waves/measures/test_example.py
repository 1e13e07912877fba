import numpy as np
import pandas as pd
import pytest

from hypnoflow.io.positions import Positions
from hypnoflow.waves.measures.example import example_arrays
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.measures.travel import SegmentScorer
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SignalSettings


def test_each_half_of_a_run_is_shown_along_the_map_that_judged_it(rng):
    """Two sweeps of 6 s follow unrelated maps, and neither follows the profile."""
    times_s, (first, second, profile) = np.arange(80.0), (rng.permutation(31) for _ in range(3))
    series = sum(
        np.exp(-0.5 * ((times_s - at_s - 0.2 * (order[:, np.newaxis] - 15)) / 3) ** 2)
        for at_s, order in ((20, first), (60, -second + 30))
    )
    signals = Signals({"bold": series}, np.empty((0, 80)), np.ones(31, bool), times_s, np.ones(80, bool))
    table = pd.DataFrame({"first_sample": [0, 40], "peak": [20, 60], "last": [40, 79], "fold": [0, 1]})
    table = table.assign(sign=[1, -1], r=[1.0, -1.0], r_rotated=0.0)
    layout = Layout(Positions.named("electrodes", range(31)), np.arange(31), None, None, None, 1)
    scorer = SegmentScorer(signals, "bold", table, layout, SignalSettings())
    found = example_arrays(
        signals, "bold", scorer, {"profile": profile, "rotated": profile}, table, [first, second]
    )
    assert found["forward_line"] == pytest.approx([17, 23], abs=0.05)
    assert found["backward_line"] == pytest.approx([63, 57], abs=0.05)
    assert found["graph"][[0, -1], :40].argmax(axis=1).tolist() == [17, 23]
    assert found["graph"][[0, -1], 40:].argmax(axis=1).tolist() == [23, 17]
