"""The memory and time that a job asks of a cluster.

The rules' figures come from docs/performance.md, with room to spare.
"""

import math
from collections.abc import Callable
from functools import cache, cached_property
from pathlib import Path

from hypnoflow.core.errors import InputError
from hypnoflow.io.sources import source_files
from hypnoflow.study.paths import main_path
from hypnoflow.study.plan import Plan, Wildcards
from hypnoflow.study.sizes import Size, Sizes, load_sizes

Request = Callable[[Wildcards, int], int]
_SIMULATED_GB = {"tiny": 0.01, "demo": 0.05, "paper": 1.0}
# They cover what the simulators write. A file whose header was not read counts as the largest of them.
_SIMULATED = {
    "tiny": Size(16, 600_000, 600, 50_000),
    "demo": Size(16, 3_600_000, 3600, 200_000),
    "paper": Size(16, 36_000_000, 36_000, 500_000),
}
_MOST_THREADS, _MILLIONS_PER_THREAD = 4, 4
_GZIP_RATIO = 3
_SNAKEMAKE_MB = 400  # Snakemake itself runs twice on the node, beside the step
PER: dict[str, Callable[[Size], float]] = {
    "per_channel": lambda size: size.n_channels,
    "per_thousand_pairs": lambda size: size.n_channels**2 / 2e3,
    "per_channel_hour": lambda size: size.n_channels * size.seconds / 3600,
    "per_hour": lambda size: size.seconds / 3600,
    "per_million": lambda size: size.n_channels * size.n_samples / 1e6,
    "per_million_in_epochs": lambda size: size.n_channels * size.n_samples * size.is_cut / 1e6,
    "per_million_in_trials": lambda size: size.n_channels * size.n_trial_samples / 1e6,
}
"""What a request can grow with. The millions are samples of all channels, in the file or in the trials."""


class Needs:
    """A maker of resource functions for rules, which grow with the data and double with each retry.

    A request is `base`, plus `per_recording` for each row of the sheet, plus `per_gb` for each GB of raw
    files. For electrophysiology it can go by the `PER` measures of the recording instead. The data are the
    job's own recording, or else the dataset's largest; with `of_all`, they are all recordings together.
    """

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._gigabytes = cache(_gigabytes)

    def mb(
        self, base: float, *, per_gb: float = 0, per_recording: float = 0, of_all: bool = False, **per: float
    ) -> Request:
        """Return a function that gives a job's memory in MB, including what Snakemake itself needs."""
        return self._request(_SNAKEMAKE_MB + base, per_gb, per_recording, of_all, per)

    def minutes(
        self, base: float, *, per_gb: float = 0, per_recording: float = 0, of_all: bool = False, **per: float
    ) -> Request:
        """Return a function that gives a job's time limit in minutes."""
        return self._request(base, per_gb, per_recording, of_all, per)

    def threads(self, measure: str = "per_million_in_trials") -> Callable[[Wildcards], int]:
        """Return a function that gives a long job several threads. Many jobs are faster with one each."""

        def count(wildcards: Wildcards) -> int:
            dataset, is_own = self._plan.dataset(wildcards), self._plan.own_row(wildcards) is not None
            if dataset.simulation and dataset.simulation.size != "paper":
                return 1
            millions = sum(map(PER[measure], self._sizes(wildcards))) / (len(dataset.rows) if is_own else 1)
            return max(1, min(int(millions / _MILLIONS_PER_THREAD), _MOST_THREADS))

        return count

    def _request(
        self, base: float, per_gb: float, per_recording: float, of_all: bool, per: dict[str, float]
    ) -> Request:
        terms = [(PER[name], rate) for name, rate in per.items()]

        def amount(wildcards: Wildcards, attempt: int) -> int:
            total = base + (per_gb and per_gb * self._raw_gb(wildcards))
            total += per_recording and per_recording * len(self._plan.dataset(wildcards).rows)
            if terms:
                each = [
                    sum(rate * measure(size) for measure, rate in terms) for size in self._sizes(wildcards)
                ]
                total += sum(each) if of_all else max(each, default=0)
            return math.ceil(total * 2 ** (attempt - 1))

        return amount

    @cached_property
    def _noted(self) -> Sizes:
        return load_sizes(self._plan.study.results)

    def _sizes(self, wildcards: Wildcards) -> list[Size]:
        dataset, own = self._plan.dataset(wildcards), self._plan.own_row(wildcards)
        noted = self._noted.get(main_path(wildcards.dataset), {})
        usual = _SIMULATED[dataset.simulation.size if dataset.simulation else "paper"]
        return [noted.get(str(row.path), usual) for row in ([own] if own else dataset.recordings)]

    def _raw_gb(self, wildcards: Wildcards) -> float:
        dataset, own = self._plan.dataset(wildcards), self._plan.own_row(wildcards)
        if dataset.simulation:
            return _SIMULATED_GB[dataset.simulation.size]
        return max((self._gigabytes(row.path) for row in ([own] if own else dataset.recordings)), default=0)


def _gigabytes(path: Path) -> float:
    try:
        files = source_files(path)
    except (InputError, OSError):  # an excluded file may be damaged, and is then hardly read
        return 0
    return sum(file.stat().st_size * (_GZIP_RATIO if file.suffix == ".gz" else 1) for file in files) / 1e9
