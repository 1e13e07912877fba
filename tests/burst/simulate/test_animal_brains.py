import numpy as np
import pytest

from hypnoflow.burst.simulate.animal_brains import OUTLINES, animal_brain
from hypnoflow.burst.simulate.cohort import REGIONS, SPECIES


@pytest.mark.parametrize("name", ["macaque", "marmoset", "rat1"])
def test_an_animal_has_all_its_regions_in_their_order_from_front_to_back(name):
    labels = animal_brain(OUTLINES[name]).labels
    assert set(SPECIES[name].regions.values()) <= set(np.unique(labels.values))
    order = ("olfactory_bulb", "striatum", "thalamus", "cerebellum")
    fronts = [labels.grid.points_mm(labels.values == REGIONS[region])[1].mean() for region in order]
    assert fronts == sorted(fronts, reverse=True)
