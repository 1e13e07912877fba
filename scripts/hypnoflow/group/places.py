"""Test a contrast at many places at once, such as channels, frequencies or times, with p corrected over them.

The pairing of subjects and the averaging of their recordings are those of `group.contrasts`.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.seeds import generator
from hypnoflow.group.contrasts import Design, between_levels, design_of, with_means
from hypnoflow.group.ranking import too_few, with_rank_test
from hypnoflow.stats.intervals import t_interval
from hypnoflow.stats.max_statistic import PlaceTests, counted_values, max_statistic_test
from hypnoflow.stats.ranks import RankTest
from hypnoflow.study.contrasts import Contrast, PermutationSettings
from hypnoflow.study.glossary import Term
from hypnoflow.study.result import TestResult

Family = Literal["channels", "regions", "frequencies", "channels and times"]
"""What the places are. It names the correction in the column `control`."""
_TEST_NAMES = {
    (True, True): "sign flips",
    (True, False): "level shuffles",
    (False, True): "label shuffles",
    (False, False): "label shuffles of several groups",
}


@dataclass(frozen=True)
class PlaceContrast:
    """One contrast, tested at every place."""

    name: str
    family: Family
    design: Design
    values: np.ndarray
    """Subjects × levels × places, with NaN for whatever is not tested."""
    tests: PlaceTests

    @cached_property
    def sizes(self) -> np.ndarray:
        """The number of subjects, as levels × places."""
        return np.asarray(np.isfinite(self.values).sum(axis=0))

    @property
    def n(self) -> np.ndarray:
        """The number of subjects in each place's test."""
        return np.asarray(self.sizes[0] if self.design.paired else self.sizes.sum(axis=0))

    @property
    def estimates(self) -> np.ndarray:
        """The second level's mean less the first's. Three or more levels have none."""
        means = np.nansum(self.values, axis=0) / np.where(self.sizes, self.sizes, np.nan)
        return np.asarray(means[1] - means[0]) if len(means) == 2 else np.full(means.shape[1], np.nan)

    def result(self, place: int, measure: Term, confidence: float | None = None) -> TestResult:
        """Return the record of one place. With `confidence` it has an interval, which is not corrected."""
        design = self.design
        groups = [own[np.isfinite(own)] for own in self.values[:, :, place].T]
        fewest = min(map(len, groups))
        result = TestResult(n=int(self.n[place]), unit="subject")
        result = result.at(contrast=self.name, paired=str(design.paired).lower())
        result = result.asking(between_levels(measure, design.levels))
        if len(groups) == 2 and fewest:
            result = evolve(with_means(result, design, groups), estimate=groups[1].mean() - groups[0].mean())
        if fewest < 2:
            return too_few(result, fewest, paired=design.paired)
        statistic, p_own, p, smallest_p = (float(part[place]) for part in self.tests)
        test = RankTest(_TEST_NAMES[design.paired, len(groups) == 2], statistic, p_own, smallest_p)
        result = with_rank_test(result, test).controlled_by(self.family, p, "")
        if confidence and result.get("se", 0) > 0:
            ends = t_interval(result.estimate, result["se"], result["df"], confidence)
            result = result.with_interval(*ends, "t", confidence)
        return result


def contrasts_at_places(
    recordings: pd.DataFrame,
    values: pd.DataFrame,
    contrasts: Mapping[str, Contrast],
    family: Family,
    *,
    settings: PermutationSettings,
    seed: int,
) -> Iterator[PlaceContrast]:
    """Test each contrast of levels at all places. Skip one that has no design, as contrasts.tsv says why.

    `recordings` is the table from which contrasts.tsv is made. `values` has a column for each place, and
    rows with the same index, of which some may be missing. Every family of a contrast gets the same
    permutations, so no result depends on what else is tested.
    """
    for name, contrast in contrasts.items() if values.shape[1] else ():
        if contrast.covariate:
            continue
        try:
            design = design_of(recordings, contrast)
        except UnavailableError:
            continue
        means = design.means(values)
        means = np.where(counted_values(means, paired=design.paired), means, np.nan)
        rng = generator(seed, "places", name)
        tests = max_statistic_test(
            means, paired=design.paired, n_permutations=settings.n_permutations, rng=rng
        )
        yield PlaceContrast(name, family, design, means, tests)
