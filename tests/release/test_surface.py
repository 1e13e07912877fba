"""A program that was written against a release keeps working: nothing in its recorded surface may go."""

import json
from importlib import import_module
from pathlib import Path

import pytest

from tests.release.surface import arguments, members, names_in_lists

RELEASES = {file.stem: json.loads(file.read_text()) for file in Path(__file__).parent.glob("*.json")}


def accepts_all_calls(new, old):
    """Tell whether every call that the old signature took is still taken, with the same meaning."""

    def parsed(signature):
        words = [word for word in signature.split(", ") if word]
        end = next((index for index, word in enumerate(words) if word.startswith("*")), len(words))
        required = {word for word in words if not word.startswith("*") and not word.endswith("=")}
        return (
            [word.rstrip("=") for word in words[:end]],
            {word.rstrip("=") for word in words} - {"*"},
            required,
        )

    (new_order, new_names, new_required), (old_order, old_names, old_required) = parsed(new), parsed(old)
    return (
        new_order[: len(old_order)] == old_order and old_names <= new_names and new_required <= old_required
    )


def breaks(module_name, recorded):
    """Return the recorded names of a module that are gone, or that refuse a call which they took."""
    module, broken = import_module(module_name), []
    for dotted, old in recorded.items():
        name, _, member = dotted.partition(".")
        if not hasattr(module, name) or (member and member not in members(getattr(module, name))):
            broken.append(dotted)
        elif old is not None:
            new = members(getattr(module, name))[member] if member else arguments(getattr(module, name))
            if new is None or not accepts_all_calls(new, old):
                broken.append(f"{dotted}({old}) is now ({new})")
    return broken


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_function_and_class_takes_its_arguments(release):
    broken = {module: breaks(module, names) for module, names in RELEASES[release]["python"].items()}
    assert {module: names for module, names in broken.items() if names} == {}


@pytest.mark.parametrize("release", RELEASES)
def test_every_released_command_flag_key_preset_and_rule_remains(release):
    gone = {kind: set(RELEASES[release][kind]) - set(names) for kind, names in names_in_lists().items()}
    assert {kind: names for kind, names in gone.items() if names} == {}


@pytest.mark.parametrize(
    ("new", "is_kept"),
    [
        ("a, b=, *, c", True),
        ("a=, b=, extra=, *, c, d=", True),
        ("a, b=, c=", True),
        ("b, a=, *, c", False),
        ("a, b, *, c", False),
        ("a, *, b=, c", False),
        ("a, b=, *, renamed", False),
        ("a, b=, *, c, needed", False),
    ],
)
def test_a_break_is_told_from_an_addition(new, is_kept):
    assert accepts_all_calls(new, "a, b=, *, c") == is_kept


def test_a_missing_name_or_member_is_a_break():
    recorded = {"Notes": None, "Notes.notice": "self, text", "Notes.gone": None, "gone": None}
    assert breaks("hypnoflow.core.notes", recorded) == ["Notes.gone", "gone"]
