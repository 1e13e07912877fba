from typing import Literal, get_args, get_origin

import pytest
from pydantic import TypeAdapter

from hypnoflow.core.errors import InputError
from hypnoflow.core.settings import Settings
from hypnoflow.study.load import load_study
from hypnoflow.workflow.registry import analyses

SHEET = "subject\tcondition\tpath\n1\ton\ta.edf\n1\toff\tb.edf\n"


def load(tmp_path, dataset, top=""):
    (tmp_path / "rats.tsv").write_text(SHEET)
    (tmp_path / "study.yaml").write_text(
        f"{top}datasets:\n  rats: {{recordings: rats.tsv, {dataset}}}\n", encoding="utf-8"
    )
    return load_study(tmp_path / "study.yaml", analyses(), {})


def test_the_user_overrides_the_preset_key_by_key(tmp_path):
    block = (
        load(tmp_path, "preset: arena2021, evoked: {spectrum: {taper: true}}")
        .datasets["rats"]
        .blocks["evoked"]
    )
    assert (block.settings.spectrum.taper, block.settings.spectrum.pair) == (True, ("M2a_R", "V2_R"))
    assert block.chosen == {"spectrum", "spectrum.taper"}
    assert block.changed == {"spectrum.taper": True}


def choices(annotation):
    """The numbers and truth values that a setting may be chosen from."""
    if get_origin(annotation) is Literal:
        return [one for one in get_args(annotation) if not isinstance(one, str)]
    inner = () if get_origin(annotation) in (tuple, dict) else get_args(annotation)
    return [True, False] if annotation is bool else [one for part in inner for one in choices(part)]


def test_every_choice_of_every_setting_can_be_written_as_text():
    """That is how a config's values arrive."""
    assert all(issubclass(one.settings, Settings) for one in analyses().values())  # this also imports them
    models, n_tried = [Settings], 0
    for model in models:
        models += model.__subclasses__()
        for key, field in model.model_fields.items():
            for choice in choices(field.annotation):
                assert (
                    TypeAdapter(field.rebuild_annotation()).validate_python(str(choice).lower()) == choice
                ), key
                n_tried += 1
    assert n_tried > 50


def test_a_users_config_replaces_the_demo_and_its_results_lie_beside_it(tmp_path):
    study = load(tmp_path, "analyses: [evoked]")
    assert (list(study.datasets), study.results) == (["rats"], tmp_path / "results")


def test_without_contrasts_the_conditions_are_compared(tmp_path):
    assert list(load(tmp_path, "analyses: [evoked]").datasets["rats"].contrasts) == ["off-vs-on"]


def test_yaml_does_not_turn_labels_into_booleans_or_octals(tmp_path):
    dataset = load(
        tmp_path, "analyses: evoked, evoked: {event: 010}, contrasts: {c: {levels: [on, off]}}"
    ).datasets["rats"]
    assert dataset.blocks["evoked"].settings.event == ("010",)
    assert dataset.contrasts["c"].levels == ("on", "off")


@pytest.mark.parametrize(
    ("dataset", "message"),
    [
        (
            "analyses: [evoked], evoked: {pcist: {minsnr: 1}}",
            "evoked.pcist.minsnr: unknown key; did you mean 'min_snr'",
        ),
        ("analyses: [evoked], evokd: {}", "did you mean 'evoked'"),
        ("analyses: [evoke]", "unknown analysis 'evoke'"),
        ("preset: arena2012", "did you mean 'arena2021'"),
        ("read: {}", "needs 'analyses' or a 'preset'"),
        ("analyses: [evoked], simulate: {}", "just one of 'recordings'"),
        ("analyses: [evoked], evoked: {epoch: [1, -1]}", "evoked.epoch: the first value must be below"),
        ("analyses: [evoked], evoked: {trials: many}", "evoked.trials: input should be a valid integer"),
        ("analyses: [evoked], evoked: {trials: 5, trials: 6}", "'trials' stands twice"),
        ("analyses: [evoked], contrasts: {c: {levels: [on, of]}}", "no recording has condition 'of'"),
        ("analyses:\t[evoked]", "type spaces in place of the tab"),
        ("analyses: [evoked", "not valid YAML"),
        ("analyses:\N{NO-BREAK SPACE}[evoked]", "line 2 has a no-break space"),
    ],
)
def test_faults_get_one_line_with_the_file_and_key(tmp_path, dataset, message):
    with pytest.raises(InputError) as caught:
        load(tmp_path, dataset)
    (line,) = str(caught.value).splitlines()
    assert "study.yaml" in line
    assert message in line


def test_results_may_not_be_written_over_raw_files(tmp_path):
    (tmp_path / "rats").mkdir()
    with pytest.raises(InputError, match="lies where results are written"):
        load(tmp_path / "rats", "analyses: [evoked]", top="results: ..\n")


@pytest.mark.parametrize(
    ("names", "cause"), [("d D", "'d' and 'D' would share a folder"), ("Logs", "not 'logs'")]
)
def test_folders_that_differ_only_in_case_are_refused(tmp_path, names, cause):
    datasets = "".join(f"  {name}: {{simulate: {{}}, analyses: evoked}}\n" for name in names.split())
    (tmp_path / "study.yaml").write_text(f"datasets:\n{datasets}")
    with pytest.raises(InputError, match=cause):
        load_study(tmp_path / "study.yaml", analyses(), {})
