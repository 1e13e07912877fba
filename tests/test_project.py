"""Files that must agree with the code, or with each other."""

import ast
import re
import sys
from importlib.metadata import packages_distributions

import pytest
import yaml

from hypnoflow.workflow.code import files_used
from hypnoflow.workflow.reference import documented_keys, generated_files
from hypnoflow.workflow.registry import analyses
from tests.studies import ROOT

RULES = [
    rule
    for file in sorted(ROOT.glob("rules/*.smk"))
    for rule in re.findall(r"^rule (\w+):\n((?:    .*\n)+)", file.read_text(), re.MULTILINE)
]


def pins(environment):
    return yaml.safe_load((ROOT / "envs" / environment).read_text())["dependencies"][-1]["pip"]


def test_the_config_reference_is_current():
    for file, text in generated_files().items():
        assert file.read_text(encoding="utf-8") == text, "run python -m hypnoflow.workflow.reference"


@pytest.mark.parametrize("name", analyses())
def test_every_setting_is_documented(name):
    assert [
        key for key, _, meaning in documented_keys(analyses()[name].settings, nested=True) if not meaning
    ] == []


@pytest.mark.parametrize("environment", sorted(file.name for file in ROOT.glob("envs/*.yaml")))
def test_environments_pin_the_locked_versions(environment):
    assert set(pins(environment)) <= set((ROOT / "requirements.lock").read_text().split())


@pytest.mark.parametrize(("name", "body"), RULES, ids=[name for name, _ in RULES])
def test_a_rule_is_complete_and_its_environment_has_what_its_step_imports(name, body):
    assert [part for part in ("log:", "conda:", "threads:", "mem_mb=", "step=") if part not in body] == []
    steps = re.findall(r'step\("([\w.]+)"\)', body) or [f"{one}.steps.simulate" for one in analyses()]
    imported = set()
    for file in set().union(*(files_used(f"hypnoflow.{step}") for step in [*steps, "workflow.runner"])):
        for node in ast.walk(ast.parse(file.read_text())) if file.suffix == ".py" else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add((getattr(node, "module", None) or node.names[0].name).split(".")[0])
    distributions = packages_distributions()
    needed = {
        distributions[module][0].lower() for module in imported - sys.stdlib_module_names - {"hypnoflow"}
    }
    assert needed <= {pin.split("==")[0] for pin in pins(re.search(r"envs/(.+\.yaml)", body)[1])}


def test_links_in_the_docs_lead_to_files():
    for page in [ROOT / "README.md", ROOT / "config/README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
