import numpy as np
import pytest
from scipy import ndimage

from hypnoflow.burst.simulate.animal_brains import OUTLINES, animal_brain
from hypnoflow.burst.simulate.cohort import HUMAN_HALF_WIDTH_MM, REGIONS, SPECIES
from hypnoflow.burst.simulate.human_brain import human_brain
from hypnoflow.burst.simulate.phantom import CORTEX
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.standard_cortex import locate


def test_the_humans_regions_hold_the_published_points_of_seitzman_2020():
    brain, folder = human_brain(), locate("fsaverage5").parent
    points_mm = np.loadtxt(
        folder / "seitzman_2018_ROIs_300inVol_MNI_allInfo.txt", skiprows=1, usecols=(0, 1, 2)
    )
    kinds = np.loadtxt(folder / "seitzman_2018_ROIs_anatomicalLabels.txt", skiprows=1)
    found = brain.labels.at(points_mm.T / HUMAN_HALF_WIDTH_MM)
    published = {
        3: ["hippocampus"],
        4: ["amygdala"],
        5: ["striatum", "pallidum"],
        6: ["thalamus"],
        7: ["cerebellum"],
    }
    for kind, names in published.items():
        assert np.isin(found[kinds == kind], [REGIONS[name] for name in names]).mean() >= 0.75, names
    assert (found[kinds < 3] == REGIONS["cerebellum"]).mean() < 0.01  # of the cortical points
    near_cortex = Volume(ndimage.binary_dilation(np.isin(brain.labels.values, CORTEX)), brain.labels.grid)
    assert near_cortex.at(brain.surfaces[0].vertices_mm.T).mean() > 0.9
    assert set(SPECIES["human"].regions.values()) <= set(np.unique(brain.labels.values))


@pytest.mark.parametrize("name", ["macaque", "marmoset", "rat1"])
def test_an_animal_has_all_its_regions_in_their_order_from_front_to_back(name):
    labels = animal_brain(OUTLINES[name]).labels
    assert set(SPECIES[name].regions.values()) <= set(np.unique(labels.values))
    order = ("olfactory_bulb", "striatum", "thalamus", "cerebellum")
    fronts = [labels.grid.points_mm(labels.values == REGIONS[region])[1].mean() for region in order]
    assert fronts == sorted(fronts, reverse=True)
