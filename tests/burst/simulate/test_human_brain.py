import numpy as np
from scipy import ndimage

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
