import numpy as np

from hypnoflow.core.versions import installed_version


def test_a_library_has_its_own_version_and_a_missing_one_has_none():
    assert installed_version("numpy") == np.__version__
    assert installed_version("no-such-library") is None
