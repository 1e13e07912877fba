"""The input and parameter functions of `rules/ssvep.smk`."""

from typing import Any

from hypnoflow.ssvep.plan.settings import SsvepSettings
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.plan import Wildcards
from hypnoflow.study.wiring import Wiring


class SsvepWiring(Wiring[SsvepSettings]):
    analysis = "ssvep"
    model = SsvepSettings
    _of_measures = ("recordings", "power", "coherence", "means", "doses", "spontaneous_effect", "controls")
    _of_terms = ("terms", "term_sums", "scalp")
    tables = (
        *SHARED_TABLES,
        *_of_measures,
        *_of_terms,
        "tests",
        "mixed_models",
        "stimulus_doses",
        "stimulus_dose_model",
        "on_off",
        "on_off_points",
        "snr_model",
        "overall_means",
    )

    def row(self, wildcards: Wildcards) -> dict[str, Any]:
        return self._plan.sheet_row(wildcards, "events", "video") | {"bads": self._plan.row(wildcards).bads}

    def watch(self, wildcards: Wildcards) -> list[str]:
        return self._plan.fingerprints(
            wildcards, map(self._plan.row(wildcards).files.get, ("events", "video"))
        )

    def bands(self, wildcards: Wildcards) -> list[str]:
        return list(self._settings[wildcards.dataset].spontaneous_bands)

    def dose_stimulus(self, wildcards: Wildcards) -> str | None:
        return self._settings[wildcards.dataset].stimulus_over_doses

    def shown(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the fields of `Results`."""
        settings = self._settings[wildcards.dataset]
        own = {"bands": settings.spontaneous_bands, "dose_stimulus": settings.stimulus_over_doses}
        return super().shown(wildcards) | own | settings.figures.model_dump()
