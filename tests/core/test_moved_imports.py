"""The import paths of earlier releases, each tried in a fresh interpreter."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize(
    "code",
    [
        "import hypnoflow.waves.settings as old, hypnoflow.waves.plan.settings as new; assert old is new",
        "import hypnoflow.waves.settings; assert hypnoflow.waves.settings.WavesSettings",
        "from hypnoflow.burst.spatial import warp; import hypnoflow.burst.warp as new; assert new is warp",
        "from hypnoflow.burst import asymmetry, pca_asymmetry; assert asymmetry.asymmetry is pca_asymmetry",
        "from hypnoflow.states.dynamics import *; assert visits is find_visits",
        "import pickle; assert pickle.loads(b'chypnoflow.burst.raw\\nSheetRow\\n.')().pc is None",
        "from hypnoflow.states import dynamics; assert not hasattr(dynamics, 'never_released')",
    ],
)
def test_an_old_path_gives_the_very_object_that_it_became(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
