"""The input and parameter functions of `rules/burst.smk`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from hypnoflow.burst.plan.needs import has_cortex_mask
from hypnoflow.burst.plan.rows import chosen_component
from hypnoflow.burst.plan.settings import AlignSettings, BurstSettings
from hypnoflow.core.settings import Settings
from hypnoflow.io.sources import needs_conversion
from hypnoflow.study.bids import is_unregistered
from hypnoflow.study.contrasts import SHARED_TABLES
from hypnoflow.study.plan import Plan, Wildcards
from hypnoflow.study.wiring import Wiring


class BurstWiring(Wiring[BurstSettings]):
    """Raw images are parameters, which are watched by their fingerprints. Converted ones are inputs too."""

    analysis = "burst"
    model = BurstSettings
    _of_runs = ("recordings", "components", "spectra", "spectrum_means", "controls", "cohort")
    tables = (*SHARED_TABLES, *_of_runs, "tests", "dose_values", "dose_means", "dose_anova", "dose_tests")

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan)
        self.datasets = [name for name in self._settings if name in plan.main_datasets]

    def needs(self, images: Callable[[Wildcards], list[Path]]) -> Callable[[Wildcards], list[str]]:
        """Return the function that lists what must be simulated or converted before images are read."""
        return lambda wildcards: (
            self._plan.simulated_files(wildcards)
            + [
                self._readable(wildcards, one)
                for one in images(wildcards)
                if self._is_converted(wildcards, one)
            ]
        )

    def sources(self, images: Callable[[Wildcards], list[Path]]) -> Callable[[Wildcards], list[str]]:
        """Return the function that gives the readable path of each of these images."""
        return lambda wildcards: [self._readable(wildcards, one) for one in images(wildcards)]

    def source(self, images: Callable[[Wildcards], list[Path]]) -> Callable[[Wildcards], str]:
        return lambda wildcards: self._readable(wildcards, images(wildcards)[0])

    def watch(self, images: Callable[[Wildcards], list[Path]], part: type[Settings], *columns: str) -> Any:
        """Return the function that fingerprints the images, the step's settings' files and these columns'."""

        def fingerprints(wildcards: Wildcards) -> list[str]:
            of_row = [self._plan.row(wildcards).files.get(column) for column in columns]
            return self._fingerprints(wildcards, [*images(wildcards), *of_row], part)

        return fingerprints

    def no_images(self, wildcards: Wildcards) -> list[Path]:
        return []

    def run(self, wildcards: Wildcards) -> list[Path]:
        return [self._plan.row(wildcards).path]

    def run_as_it_is(self, wildcards: Wildcards) -> list[Path]:
        """Return the job's run if it is measured without the spatial steps, or else nothing."""
        return [] if self._is_full(wildcards) else self.run(wildcards)

    def named_image(self, wildcards: Wildcards) -> list[Path]:
        """Return the run or anatomy that the wildcard `source` stands for."""
        rows = self._plan.dataset(wildcards).rows
        files = (file for row in rows for file in (row.path, row.files.get("anat")) if file)
        return [next(file for file in files if self._plan.source_id(file) == wildcards.source)]

    def template_images(self, wildcards: Wildcards) -> list[Path]:
        """Return an image of each subject if a template is to be built: anatomies, or else runs."""
        first: dict[str, Path] = {}
        for row in (
            self._plan.dataset(wildcards).recordings if not self._settings[wildcards.dataset].template else []
        ):
            if image := row.path if self.builds_from_runs(wildcards) else row.files.get("anat"):
                first.setdefault(row.subject, image)
        return list(first.values())

    def builds_from_runs(self, wildcards: Wildcards) -> bool:
        rows = self._plan.dataset(wildcards).recordings
        return not self._settings[wildcards.dataset].template and not any("anat" in row.files for row in rows)

    def is_template(self, wildcards: Wildcards) -> bool:
        return self.named_image(wildcards) in (
            self.template_images(wildcards),
            [self._settings[wildcards.dataset].template],
        )

    def run_is_template(self, wildcards: Wildcards) -> bool:
        return self.builds_from_runs(wildcards) and self.template_images(wildcards) == self.run(wildcards)

    def align_threads(self, wildcards: Wildcards) -> int:
        """Return the cores for a run. Several runs keep the cores busier with one each."""
        return 2 if len(self._plan.dataset(wildcards).recordings) == 1 else 1

    def space(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the template's folder as an input, if the spatial steps run."""
        needed = self._is_full(wildcards) and self._plan.dataset(wildcards).recordings
        return {"space": f"{wildcards.dataset}/work/burst/template"} if needed else {}

    def anatomy(self, wildcards: Wildcards) -> dict[str, str]:
        file = self._plan.row(wildcards).files.get("anat")
        return (
            {"anatomy": f"{wildcards.dataset}/work/burst/anatomy/{self._plan.source_id(file)}"}
            if file
            else {}
        )

    def measured_needs(self, wildcards: Wildcards) -> list[str]:
        return self.needs(self.run_as_it_is)(wildcards) + [self.measured(wildcards)] * self._is_full(
            wildcards
        )

    def measured(self, wildcards: Wildcards) -> str:
        """Return what the features step reads: the aligned run's folder, or else the raw run."""
        aligned = f"{wildcards.dataset}/work/burst/aligned/{wildcards.recording}"
        return aligned if self._is_full(wildcards) else self.source(self.run)(wildcards)

    def align_row(self, wildcards: Wildcards) -> dict[str, Any]:
        return self._plan.sheet_row(wildcards, *self._align_columns(wildcards))

    def align_watch(self, wildcards: Wildcards) -> list[str]:
        return self.watch(self.run, AlignSettings, *self._align_columns(wildcards))(wildcards)

    def feature_row(self, wildcards: Wildcards) -> dict[str, Any]:
        row = self._plan.row(wildcards)
        cells = {"bads": row.bads, "pc": chosen_component(row, self._settings[wildcards.dataset])}
        return self._plan.sheet_row(wildcards, "mask", "events", "confounds", "eeg") | cells

    def own_spaces(self, wildcards: Wildcards) -> bool:
        """Tell whether the runs are derivatives in each subject's own space, which nothing here registers."""
        rows = self._plan.dataset(wildcards).recordings
        is_several = len({row.subject for row in rows}) > 1
        return is_several and not self._is_full(wildcards) and any(is_unregistered(row.path) for row in rows)

    def has_cortex_mask(self, wildcards: Wildcards) -> bool:
        return has_cortex_mask(self._settings[wildcards.dataset], self._plan.dataset(wildcards).recordings)

    def confidence(self, wildcards: Wildcards) -> float:
        return self._settings[wildcards.dataset].confidence

    def tr_s(self, wildcards: Wildcards) -> float | None:
        return self._plan.dataset(wildcards).read.tr

    def shown(self, wildcards: Wildcards) -> dict[str, Any]:
        """Return the fields of `Cohort`, for a job or for a dataset by name."""
        name = wildcards if isinstance(wildcards, str) else wildcards.dataset
        keys = {"surface", "threshold", "seeds", "regions", "bandpass", "margin", "figures"}
        dataset = self._plan.study.datasets[name]
        return self._settings[name].model_dump(mode="json", include=keys) | {
            "name": name,
            "simulated": dataset.simulation is not None,
            "procedure": dataset.procedure,
        }

    def all_shown(self, wildcards: Wildcards) -> list[dict[str, Any]]:
        return [self.shown(name) for name in self.datasets]

    def _align_columns(self, wildcards: Wildcards) -> tuple[str, ...]:
        return ("mask", "confounds") if self._settings[wildcards.dataset].censor else ("mask",)

    def _is_full(self, wildcards: Wildcards) -> bool:
        return self._settings[wildcards.dataset].preprocess == "full"

    def _is_converted(self, wildcards: Wildcards, image: Path) -> bool:
        return not self._plan.is_simulated(wildcards) and needs_conversion(image)

    def _readable(self, wildcards: Wildcards, image: Path) -> str:
        converted = f"{wildcards.dataset}/work/convert/{self._plan.source_id(image)}"
        return converted if self._is_converted(wildcards, image) else str(image)
