"""From raw brain recordings to statistics and figures."""

import sys

from hypnoflow.core.moved_imports import MovedFinder

sys.meta_path.insert(0, MovedFinder())
