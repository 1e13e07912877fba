"""A rule gives its step every setting that the step's models have, so none falls back to its default."""

import re
from importlib import import_module
from types import SimpleNamespace
from typing import get_args, get_type_hints

import pytest
from pydantic import TypeAdapter

from hypnoflow.core.settings import Settings
from hypnoflow.evoked.plan.pcist_settings import ComplexitySettings
from hypnoflow.study.load import load_study
from hypnoflow.study.plan import Plan
from hypnoflow.workflow.registry import analyses
from tests.studies import ROOT, write_study

# Each rule file's dataset. Its optional blocks are switched on, so that their keys are walked too.
EVOKED = {"preset": "arena2021", "evoked": {"pcist": {"calibration": {}}}, "clean": {"ica": {}}}
DATASETS = {
    "burst": {"preset": "sirmpilatze2022-human", "burst": {"censor": {}}},
    "ssvep": {"preset": "cohen2016"},
    "states": {"preset": "hudson2014"},
    "waves": {"preset": "gu2020-hcp", "waves": {"censor": {}, "two_axes": {}}},
}


def holds_settings(kind):
    return (isinstance(kind, type) and issubclass(kind, Settings)) or any(map(holds_settings, get_args(kind)))


def filled_in(value, at):
    """The dotted keys for which validation had to take a default."""
    if isinstance(value, Settings):
        yield from (f"{at}.{key}" for key in type(value).model_fields if key not in value.model_fields_set)
    if isinstance(value, Settings | dict):
        for key, inner in dict(value).items():
            yield from filled_in(inner, f"{at}.{key}")
    elif isinstance(value, list | tuple):
        for item in value:
            yield from filled_in(item, at)


def arguments_with_settings(rule_file, plan):
    """Each step's arguments that hold settings: the name, the type, and the function that its rule gives."""
    text, names = rule_file.read_text(), {"plan": plan}
    exec("\n".join(re.findall(r"^(?:from hypnoflow\S* import \w.*|\w+ = \w+\(plan\))$", text, re.M)), names)
    for rule in re.split(r"^ *(?:use )?rule ", text, flags=re.M):
        for step in re.findall(r'step=step\("([\w.]+)"\)', rule):
            hints = get_type_hints(import_module(f"hypnoflow.{step}").run)
            for name in (name for name, kind in hints.items() if holds_settings(kind)):
                if written := re.search(rf"^ +{name}=(.+),$", rule, re.M):
                    yield f"{step}.{name}", hints[name], eval(written[1], names)
                else:
                    unpacked = re.search(r"\*\*(\w+\.for_\w+\(.*\)),$", rule, re.M)
                    yield f"{step}.{name}", hints[name], eval(unpacked[1], names)[name]


@pytest.mark.parametrize("name", ["ingest", "clean", *analyses(), "sensitivity", "report"])
def test_no_step_sees_a_default_in_place_of_a_setting(tmp_path, name):
    config = write_study(tmp_path, mine={"simulate": {"size": "tiny"}} | DATASETS.get(name, EVOKED))
    study = load_study(config, analyses(), {})
    arguments = list(arguments_with_settings(ROOT / f"rules/{name}.smk", Plan(study)))
    assert arguments
    for dataset in ("mine", study.datasets["mine"].counterpart.name):
        for at, kind, given in arguments:
            value = TypeAdapter(kind).validate_python(given(SimpleNamespace(dataset=dataset)))
            assert list(filled_in(value, at)) == []


def test_a_part_of_a_block_in_a_fuller_model_is_found():
    values = ComplexitySettings().model_dump(exclude={"pcist": {"k"}})
    assert list(filled_in(ComplexitySettings(**values), "step")) == ["step.pcist.k"]
