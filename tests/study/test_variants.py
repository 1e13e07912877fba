"""From `sensitivity` to variants."""

import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.study.load import load_study
from hypnoflow.study.paths import PRESETS
from hypnoflow.study.variants import value_of
from hypnoflow.study.yaml_file import read_yaml
from hypnoflow.workflow.registry import analyses
from tests.studies import write_sheet, write_study


def loaded(folder, sensitivity, preset="arena2021", **more):
    rows = [{"subject": 1, "condition": one, "path": f"{one}.edf"} for one in ("awake", "propofol")]
    sheet = write_sheet(folder / "sheet.tsv", rows)
    config = write_study(
        folder, mine={"recordings": sheet, "preset": preset, "sensitivity": sensitivity} | more
    )
    return load_study(config, analyses(), {}).datasets["mine"]


def test_each_value_is_tried_alone_and_the_main_one_is_no_variant(tmp_path):
    main = loaded(tmp_path, {"evoked.pcist.k": [1, 1.0, 1.2], "evoked.bandpass": [[1, 45], None]})
    changes = [{"evoked.pcist.k": 1}, {"evoked.bandpass": [1, 45]}, {"evoked.bandpass": None}]
    assert [one.changes for one in main.variants] == changes
    assert main.sweeps["evoked.bandpass"].values == ([0.5, 80], [1, 45], None)


def test_a_grid_has_every_combination_with_the_main_values(tmp_path):
    sweeps = {"evoked.pcist.k": [1, 1.5], "evoked.trials": [30]}
    assert len(loaded(tmp_path, sweeps, sensitivity_grid=True).variants) == 3 * 2 - 1


@pytest.mark.parametrize(
    ("key", "value", "untouched"),
    [
        ("evoked.pcist.k", 1.5, "evoked.pcist.min_snr"),
        ("evoked.spectrum.taper", True, "evoked.spectrum.pair"),
        ("evoked.wavelets.bands.alpha", [7, 13], "evoked.wavelets.bands.beta"),
        ("evoked.positions.M1_L", [-2, -1], "evoked.positions.M1_R"),
        ("contrasts.propofol.paired", False, "contrasts.propofol.levels"),
        ("clean.ica.eye_r", 0.7, "clean.interpolate"),
        ("read.unit", "mV", "evoked.pcist.min_snr"),
    ],
)
def test_all_else_stays_as_the_preset_and_the_user_have_it(tmp_path, key, value, untouched):
    main = loaded(tmp_path, {key: [value]}, evoked={"pcist": {"min_snr": 1.3}}, clean={"interpolate": True})
    (variant,) = (one.dataset for one in main.variants)
    assert value_of(variant, key) == value != value_of(main, key)
    assert value_of(variant, untouched) == value_of(main, untouched) is not None


@pytest.mark.parametrize(
    ("sensitivity", "cause"),
    [
        ({"evoked.pcist.kk": [1]}, "sensitivity.evoked.pcist.kk: unknown key; did you mean 'k'?"),
        ({"evoked.pcist.k": [-1]}, "sensitivity.evoked.pcist.k: input should be greater"),
        ({"evoked.pcist.k": 1.5}, "sensitivity.evoked.pcist.k: needs a list of values"),
        ({"evoked.bandpass": [45]}, "sensitivity.evoked.bandpass: input should be a list"),
        ({"states.window": [4]}, "sensitivity.states.window: is no setting of this dataset"),
        ({"evoked.ispc": [None], "evoked.ispc.alpha": [0.1]}, "lies within evoked.ispc"),
        ("presets", "sensitivity: is 'preset', or settings with their values"),
    ],
)
def test_a_value_is_validated_like_any_other(tmp_path, sensitivity, cause):
    with pytest.raises(InputError) as refusal:
        loaded(tmp_path, sensitivity)
    (line,) = str(refusal.value).splitlines()
    assert cause in line


@pytest.mark.parametrize("preset", sorted(file.stem for file in PRESETS.glob("*.yaml")))
def test_every_preset_names_open_choices_that_fit_it_and_says_why(tmp_path, preset):
    main = loaded(tmp_path, "preset", preset)
    assert main.sweeps.keys() == read_yaml(PRESETS / f"{preset}.yaml")["sensitivity"].keys()
    assert len(main.sweeps) >= 4
    assert all(one.reason and len(one.values) > 1 for one in main.sweeps.values())
    assert [one.problem for one in main.variants if one.problem] == []


def test_a_panel_brings_its_variants_but_for_one_that_changes_nothing(tmp_path):
    main = loaded(tmp_path, None, "gu2020-ecog", waves={"smooth": None})
    changes = {label: one.changes for label, one in main.panel_variants.items()}
    assert changes == {
        label: {"waves.bandpass": None} for label in ("without the band-pass", "without either")
    }
    assert main.variants == ()
    assert loaded(tmp_path, None, "gu2020-ecog", panel_variants=False).panel_variants == {}
