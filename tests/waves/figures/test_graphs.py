import numpy as np
import pandas as pd
import pytest

from hypnoflow.waves.figures.graphs import richest_start_s


@pytest.mark.parametrize(
    ("waves", "start_s"),
    [
        ({}, 0),
        ({2: "bottom-up", 20: "bottom-up", 21: "bottom-up"}, 400),
        ({2: "bottom-up", 3: "bottom-up", 4: "bottom-up", 20: "bottom-up", 25: "top-down"}, 400),
        ({49: "top-down"}, 840),
    ],
)
def test_the_shown_stretch_holds_both_kinds_of_wave_or_else_the_most(waves, start_s):
    segments = pd.DataFrame({"start_s": 20.0 * np.arange(50), "stop_s": 20.0 * np.arange(1, 51)})
    segments["direction"] = [waves.get(index, ["none", None][index % 2]) for index in range(50)]
    assert richest_start_s(segments, 0, 1000) == start_s
