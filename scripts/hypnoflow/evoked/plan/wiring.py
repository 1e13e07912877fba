"""The input and parameter functions of `rules/evoked.smk`."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from hypnoflow.core.settings import Settings, values_of_part
from hypnoflow.evoked.plan.conditions import with_event_contrasts
from hypnoflow.evoked.plan.equalising import equalised_sets
from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.paper import for_claims_alone, recordings_for_claims
from hypnoflow.evoked.plan.pcist_settings import TransitionSettings
from hypnoflow.evoked.plan.result_columns import FieldColumns
from hypnoflow.evoked.plan.rows import other_than
from hypnoflow.evoked.plan.selection import selection_of
from hypnoflow.evoked.plan.settings import EvokedSettings, MeasureSettings, PreprocessSettings
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.plan import Plan, Wildcards
from hypnoflow.study.wiring import Wiring


class EvokedWiring(Wiring[EvokedSettings]):
    analysis = "evoked"
    model = EvokedSettings
    measure_tables = ("recordings", "channels", "pcist_time", "session_similarity", "controls")
    statistics_tables = (
        *SHARED_TABLES,
        *("condition_tests", "regions", "pcist_time_means", "pcist_time_tests"),
        *("response_tests", "response_differences"),
        *("subgroup_contrasts", "subgroup_contrast_values", "subgroup_contrast_densities"),
    )

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        counterparts = (main.counterpart for main in plan.main_datasets.values())
        self._counterparts = {one.name for one in counterparts if one}
        self._settings = {
            name: for_claims_alone(settings) if name in self._counterparts else settings
            for name, settings in self._settings.items()
        }
        pulsed = {
            name: other_than(settings.trains, plan.study.datasets[name].recordings_for(self.analysis))
            for name, settings in self._settings.items()
        }
        self._pulsed = {name: {row.id for row in rows} for name, rows in pulsed.items()}
        self._series = {
            name: series_ids(pulsed[name], settings.intensity_column)
            for name, settings in self._settings.items()
        }
        self._contrasts = {
            name: with_event_contrasts(
                dataset.contrasts,
                list(self._settings[name].conditions),
                dataset.recordings_for(self.analysis),
            )
            for name, dataset in plan.study.datasets.items()
            if name in self._settings
        }
        self._equalised = {
            name: equalised_sets(pulsed[name], self._contrasts[name].values(), self._series[name])
            for name, settings in self._settings.items()
            if settings.equalise_trials
        }

    def settings(self, part: type[Settings]) -> Callable[[Wildcards], dict[str, Any]]:
        return lambda wildcards: values_of_part(self._settings[wildcards.dataset], part)

    def for_preprocessing(self) -> dict[str, Any]:
        """Return the parameters of `for_recording`.

        The other procedure rejects other trials. If it keeps fewer than the user asked for, it uses those,
        and does not fail the dataset.
        """
        whole = self.for_recording(PreprocessSettings)

        def chosen(wildcards: Wildcards) -> list[str]:
            yielding = ("trials", "series_trials") if wildcards.dataset in self._counterparts else ()
            return [key for key in whole["chosen"](wildcards) if key not in yielding]

        return whole | {"chosen": chosen}

    def for_features(self) -> dict[str, Any]:
        return self.for_recording(MeasureSettings) | {"is_train": self._is_train}

    def for_pcist(self) -> dict[str, Any]:
        return self.for_recording(TransitionSettings) | {"is_train": self._is_train}

    def _is_train(self, wildcards: Wildcards) -> bool:
        return wildcards.recording not in self._pulsed[wildcards.dataset]

    def k(self, wildcards: Wildcards) -> float:
        return self._settings[wildcards.dataset].pcist.k

    def amplitude(self, wildcards: Wildcards) -> dict[str, Any]:
        return self._settings[wildcards.dataset].amplitude.model_dump(mode="json")

    def tested_window(self, wildcards: Wildcards) -> list[float] | None:
        test = self._settings[wildcards.dataset].response_test
        return list(test.window) if test else None

    def selection(self, wildcards: Wildcards) -> dict[str, object]:
        in_series = wildcards.recording in self._series[wildcards.dataset]
        conditions = self._settings[wildcards.dataset].conditions
        return asdict(selection_of(self._plan.row(wildcards), in_series, conditions))

    def contrasts(self, wildcards: Wildcards) -> dict[str, Any]:
        return {name: one.model_dump(mode="json") for name, one in self._contrasts[wildcards.dataset].items()}

    def recordings(self, wildcards: Wildcards) -> list[str]:
        return [label["recording"] for label in self.labels(wildcards)]

    def each_recording(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        """Return the function that fills a pattern for each recording that is analysed."""
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, recording=name)
            for name in self.recordings(wildcards)
        ]

    def equalised_with(self, pattern: str) -> Callable[[Wildcards], list[str]]:
        """Return the function that fills a pattern for the other recordings that limit this one's trials."""
        return lambda wildcards: [
            str(pattern).format(dataset=wildcards.dataset, recording=name)
            for name in self._equalised.get(wildcards.dataset, {}).get(wildcards.recording, ())
            if name != wildcards.recording
        ]

    def labels(self, wildcards: Wildcards) -> list[dict[str, str]]:
        """Return the labels of the recordings that are analysed."""
        labels = self._plan.labels_for(self.analysis)(wildcards)
        if wildcards.dataset not in self._counterparts:
            return labels
        claims = self._plan.dataset(wildcards).claims.values()
        pulsed = [one for one in labels if one["recording"] in self._pulsed[wildcards.dataset]]
        return recordings_for_claims(pulsed or labels, self._series[wildcards.dataset], claims)

    def series(self, wildcards: Wildcards) -> list[str]:
        return sorted(self._series[wildcards.dataset])

    def split_by(self, wildcards: Wildcards) -> list[str]:
        """Return the columns that the recordings have from their events, and not from the sheet."""
        dataset = self._plan.dataset(wildcards)
        own = dataset.blocks[self.analysis].rows or dataset.rows
        return [column for column in own[0].covariates if column not in dataset.rows[0].covariates]

    def field(self, wildcards: Wildcards) -> dict[str, object]:
        return asdict(FieldColumns.of(self._settings[wildcards.dataset]))

    def bands(self, wildcards: Wildcards) -> list[str]:
        return list(self._settings[wildcards.dataset].wavelets.bands)
