import nibabel
import numpy as np
import pytest
from nibabel.cifti2 import BrainModelAxis, ScalarAxis

from hypnoflow.core.errors import InputError
from hypnoflow.io.maps import read_map
from hypnoflow.io.positions import of_cifti

VALUES = np.arange(12, dtype="f4").reshape(2, 6) ** 2


@pytest.fixture
def two_maps(tmp_path):
    models = BrainModelAxis.from_surface(np.arange(6), 6, "cortex_left")
    image = nibabel.Cifti2Image(VALUES, (ScalarAxis(["First", "Second"]), models))
    image.to_filename(tmp_path / "two.dscalar.nii")
    return [tmp_path / "two.dscalar.nii"], of_cifti(models)


@pytest.mark.parametrize("which", [2, "second"])
def test_a_map_is_chosen_by_its_number_or_name(two_maps, which):
    np.testing.assert_array_equal(read_map(*two_maps, which=which), VALUES[1])


@pytest.mark.parametrize("which", [None, 3, "third"])
def test_a_choice_that_is_open_or_wrong_is_refused_with_the_maps_listed(two_maps, which):
    with pytest.raises(InputError, match=r"two.dscalar.nii: .*map_in_file.*1 First.*2 Second"):
        read_map(*two_maps, which=which)
