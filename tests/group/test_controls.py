import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from hypnoflow.group.controls import control_row


@given(observed=st.integers(0, 60), n_draws=st.integers(20, 300))
def test_a_value_is_beyond_the_limit_just_when_its_p_is_significant(observed, n_draws):
    null = np.random.default_rng(n_draws).integers(0, 55, n_draws).astype(float)
    row = control_row("shifted", "count", observed, null)
    assert row["p"] == (1 + np.sum(null >= observed)) / (1 + n_draws)
    assert (observed > row["limit"]) == (row["p"] < 0.05)
