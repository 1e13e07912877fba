from pathlib import Path

import pytest

from hypnoflow.burst.plan.rows import chosen_component
from hypnoflow.burst.plan.settings import BurstSettings
from hypnoflow.core.errors import InputError
from hypnoflow.study.sheet import Recording


def chosen(cell):
    return chosen_component(Recording("01", Path("bold.nii"), covariates={"pc": cell}), BurstSettings())


def test_the_column_pc_selects_a_component_or_none():
    assert [chosen(cell) for cell in ("2", "None", "0", "n/a")] == [2, 0, 0, None]


@pytest.mark.parametrize("cell", ["6", "1.5"])
def test_a_component_that_does_not_exist_is_refused(cell):
    with pytest.raises(InputError, match="must be 1 to 5"):
        chosen(cell)
