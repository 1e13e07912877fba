import numpy as np

from hypnoflow.io.positions import Positions
from hypnoflow.waves.measures.record import DELAY_EDGES_S
from hypnoflow.waves.measures.segments import against_chance, measure_profiles
from hypnoflow.waves.measures.signals import Signals
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import ProfileSettings
from hypnoflow.waves.preprocessing import filter_and_zscore


def test_the_drawn_limit_is_the_one_that_judged_and_shifts_scatter_the_delays(rng):
    series, is_clear = 3 * rng.normal(size=900) + rng.normal(size=(20, 900)), np.ones(900, bool)
    filter_and_zscore(series, 1.0, (0.001, 0.1), is_clear)
    signals = Signals({"bold": series}, series[:0], np.ones(20, bool), np.arange(900.0), is_clear)
    layout = Layout(Positions.named("electrodes", range(20)), np.arange(20), None, None, None, 1)
    table, _ = measure_profiles(signals, "bold", layout, ProfileSettings(), np.random.default_rng(1))
    found = against_chance(signals, "bold", table, layout, ProfileSettings(), np.random.default_rng(1))
    assert table["is_global"].equals(table["global_peak"] > found["limit"])
    assert 0 < table["is_global"].sum() < len(table) == found["peaks"].sum()
    is_near = np.abs(DELAY_EDGES_S[:-1] + 0.25) <= 1
    assert found["delays"][is_near].sum() > 0.8 * found["delays"].sum()
    assert found["shifted_delays"][is_near].sum() < 0.4 * found["shifted_delays"].sum()
