import pytest

from hypnoflow.plot.manifest import read_manifest
from tests.figure_texts import column_names_in

pytestmark = pytest.mark.slow


def test_no_figure_of_the_demo_shows_the_name_of_a_column(demo):
    assert column_names_in(demo) == set()


def test_every_figure_of_the_demo_fits_the_width_of_a_journals_page(demo):
    entries = [one for file in demo.glob("*/*/figures/index.json") for one in read_manifest(file.parent)]
    assert len(entries) > 150
    assert [one.name for one in entries if one.width_px > 720] == []
