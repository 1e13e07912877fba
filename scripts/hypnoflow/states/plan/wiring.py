"""The input and parameter functions of `rules/states.smk`."""

from typing import Any

from hypnoflow.states.plan.columns import OF_STATES
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.plan import Wildcards
from hypnoflow.study.wiring import Wiring


class StatesWiring(Wiring[StatesSettings]):
    analysis = "states"
    model = StatesSettings
    tables = (
        *SHARED_TABLES,
        *OF_STATES,
        "recordings",
        "windows",
        "respiration",
        "respiration_parts",
        "tests",
        "controls",
    )

    def row(self, wildcards: Wildcards) -> dict[str, Any]:
        row = self._plan.row(wildcards)
        return self._plan.sheet_row(wildcards, "events") | {
            "bads": row.bads,
            "dose": row.number(self._settings[wildcards.dataset].dose_column),
        }

    def watch(self, wildcards: Wildcards) -> list[str]:
        return self._plan.fingerprints(wildcards, [self._plan.row(wildcards).events])
