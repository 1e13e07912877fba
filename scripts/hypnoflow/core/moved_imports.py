"""Imports by the paths of earlier releases, as `core.moved` lists them.

An old module path gives the very module that it became, so classes, pickles and patches stay the same.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from hypnoflow.core.moved import MODULES, NAMES

_OLD_NAMES: dict[str, dict[str, str]] = {}
for _old, _new in NAMES.items():
    _module, _name = _old.rsplit(".", 1)
    _OLD_NAMES.setdefault(MODULES.get(_module, _module), {})[_name] = _new


class MovedFinder:
    """An entry of `sys.meta_path` that finds moved modules, and modules that have lost a name."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package == "hypnoflow" and inner in MODULES:
            return ModuleSpec(name, _AliasLoader(name, MODULES[inner]))
        if package == "hypnoflow" and inner in _OLD_NAMES and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _OldNamesLoader(name, str(spec.origin))
            return spec
        return None


class _AliasLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        # Python returns whatever stands in sys.modules once a module is loaded.
        sys.modules[self.name] = import_module(f"hypnoflow.{self.path}")


class _OldNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        old_names = _OLD_NAMES[self.name.partition(".")[2]]

        def look_up(name: str) -> Any:
            if name == "__all__":  # so that `import *` gives the old names too
                return [one for one in (*vars(module), *old_names) if not one.startswith("_")]
            if name not in old_names:
                raise AttributeError(f"module '{self.name}' has no attribute '{name}'")
            home, new_name = old_names[name].rsplit(".", 1)
            return getattr(import_module(f"hypnoflow.{home}"), new_name)

        vars(module)["__getattr__"] = look_up
