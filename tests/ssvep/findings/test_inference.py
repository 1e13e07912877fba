import numpy as np
import pandas as pd
import pytest

from hypnoflow.ssvep.findings.inference import Measure, mixed_models, on_off_fits


def drug_by_location(gradients, rng):
    names = ["fly", "role", "channel", "harmonic"]
    levels = [range(len(gradients)), ["control", "drug"], range(6), [1, 2]]
    table = pd.MultiIndex.from_product(levels, names=names).to_frame(index=False)
    effect = np.array(gradients)[table["fly"]] * table["channel"] * (table["role"] == "drug")
    table = table.assign(
        subject=table["fly"], side="ipsi", shown=True, db=effect + rng.normal(0, 0.3, len(table))
    )
    models = mixed_models(Measure("power", table, "db", "db", "db", "channel"), None)
    return models.set_index(["model", "term"]).loc["drug", "drug:location"]


def test_flies_that_differ_in_an_interaction_do_not_make_one(rng):
    found = drug_by_location([3, -1, 2, -2, 2.5, 0.5], rng)
    assert found["p_paper"] < 0.05 < found["p_uncorrected"]
    assert drug_by_location([3, 1, 2, 2, 2.5, 1.5], rng)["p"] < 0.05


@pytest.mark.parametrize(
    ("slopes", "is_found"), [([2, -1, 1.5, -1, 1], False), ([1.2, 1, 0.8, 1, 0.9], True)]
)
def test_the_on_off_slope_is_tested_over_flies(slopes, is_found):
    x = np.tile(np.linspace(-1, 1, 40), len(slopes))
    subjects = np.repeat(range(len(slopes)), 40)
    points = pd.DataFrame({"fit": "control", "subject": subjects, "x": x, "y": x * np.repeat(slopes, 40)})
    found = next(on_off_fits(points, 0.95, None))
    assert found["p_paper"] < 0.001
    assert (found["p"] < 0.05) == (found["slope_low"] > 0) == is_found
