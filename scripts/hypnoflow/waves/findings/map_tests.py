"""The principal profile against other maps and against the levels of the senses, by rotation."""

import logging
import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.io.text import same_name
from hypnoflow.stats.lines import fit_line
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult
from hypnoflow.waves.direction import correlation, hierarchy_slope
from hypnoflow.waves.findings.questions import answering
from hypnoflow.waves.measures import record
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import SummarySettings
from hypnoflow.waves.plan.sources import Source
from hypnoflow.waves.rotation import Rotator

Statistic = Callable[[np.ndarray], float]
Key = tuple[str, str]
Pairs = dict[Key, tuple[np.ndarray, np.ndarray]]
"""By question and topic, a map that is tested and the map or levels that it is held against."""
OF_REFERENCE = "reference_hierarchy"
NO_VALUES = "the profile has no values there"
_ON_LEVELS = ("hierarchy", OF_REFERENCE)
_SEARCHES_WORTH_COMPILING = 2_000_000
log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SpinTest:
    """A statistic of the profile, and its value for each rotation."""

    observed: float
    null: np.ndarray


def area_names(layout: Layout, settings: SummarySettings) -> pd.Series:
    """Return each analysed position's region in the atlas, without its side and as `same_name` has it."""
    names = pd.Series(layout.read_atlas(settings.atlas or (), settings.map_in_file.get("atlas")))
    return names.map({name: re.sub(r"^[lr]_|_roi$", "", same_name(name)) for name in names.unique()})


def levels_of(layout: Layout, settings: SummarySettings) -> dict[str, pd.DataFrame]:
    """Return, for each sense, the `region` and `level` of its positions, by their place in the profile."""
    if not settings.atlas:
        return {}
    plain = area_names(layout, settings)
    senses = {}
    for sense, levels in settings.hierarchies.items():
        regions = plain.map({same_name(region): region for region in levels}).dropna()
        if regions.map(levels).nunique() > 1:
            senses[sense] = pd.DataFrame({"region": regions, "level": regions.map(levels)})
    if settings.eccentricity and (visual := senses.get("visual")) is not None:
        which = settings.map_in_file.get("eccentricity")
        degrees = layout.read_map(settings.eccentricity, None, which)[visual.index]
        # Written so that a position without an eccentricity passes both.
        parts = {"foveal": ~(degrees >= settings.fovea_deg), "peripheral": ~(degrees < settings.fovea_deg)}
        senses |= {f"visual_{name}": visual[is_inside] for name, is_inside in parts.items()}
    return senses


def map_pairs(
    profiles: dict[str, np.ndarray], main: str, layout: Layout, subject: str | None, settings: SummarySettings
) -> Pairs:
    """Pair each band's profile with the hierarchy, and the main band's with all other maps and levels."""
    pairs: Pairs = {}
    if layout.hierarchy is not None:
        pairs |= {("reference", band): (profile, layout.hierarchy) for band, profile in profiles.items()}
    if main in profiles:
        for name, files in settings.other_maps.items():
            pairs["map", name] = (
                profiles[main],
                layout.read_map(files, subject, settings.map_in_file.get(name)),
            )
        senses = {
            sense: rows["level"].reindex(range(len(layout.cortex))).to_numpy(dtype=float)
            for sense, rows in levels_of(layout, settings).items()
        }
        pairs |= {("hierarchy", sense): (profiles[main], levels) for sense, levels in senses.items()}
        if layout.reference is not None:
            pairs |= {(OF_REFERENCE, sense): (layout.reference, levels) for sense, levels in senses.items()}
    return pairs


def spin_tests(
    profiles: dict[str, np.ndarray],
    main: str,
    layout: Layout,
    subject: str | None,
    settings: SummarySettings,
    rng: np.random.Generator,
) -> dict[Key, SpinTest]:
    """Test each of `map_pairs` by rotation."""
    return spin_pairs(map_pairs(profiles, main, layout, subject, settings), layout, settings.n_spins, rng)


def spin_pairs(pairs: Pairs, layout: Layout, n_spins: int, rng: np.random.Generator) -> dict[Key, SpinTest]:
    """Relate the two maps of each pair, as they are and after each rotation of the first."""
    tests = {key: (turned, statistic_of(key, fixed)) for key, (turned, fixed) in pairs.items()}
    rotator, nulls = _rotator(layout, n_spins if tests else 0), []
    for done in range(n_spins if tests else 0):
        if not done % 100:
            log.info("%d of %d rotations", done, n_spins)
        turn = rotator.sources(rng)
        nulls.append([statistic(profile[turn]) for profile, statistic in tests.values()])
    return {
        key: SpinTest(statistic(profile), null)
        for (key, (profile, statistic)), null in zip(tests.items(), np.transpose(nulls), strict=True)
    }


def statistic_of(key: Key, fixed: np.ndarray) -> Statistic:
    """Return the function that gives a map's slope on the levels of a sense, or its r with another map."""
    if key[0] not in _ON_LEVELS:
        return partial(correlation, fixed)
    (places,) = np.nonzero(np.isfinite(fixed))
    return partial(hierarchy_slope, places, fixed[places])


def sign_as_given(key: Key, reference_sign: int) -> int:
    """Return the factor that turns an r with the hierarchy into one with the map as its file gives it."""
    return reference_sign if key[0] in ("reference", "lag_along_reference") else 1


def summary_of(key: Key, estimate: float) -> str:
    if key[0] in _ON_LEVELS:
        return f"{number(estimate)}{' s' * (key[0] == 'hierarchy')} a level"
    return f"r {estimate:.2f}".replace("-", "−")


def in_loadings(result: TestResult) -> TestResult:
    """Return a test of a profile that no wave has scaled to seconds, with the unit of its slope."""
    if result.cells["question"] != "hierarchy" or np.isnan(result.estimate):
        return result
    return evolve(
        result, estimate_unit="loading a level", summary=f"{number(result.estimate)} a level, not scaled"
    )


def spin_rows(
    of_layouts: list[dict[Key, SpinTest]], reference_sign: int = 1, confidence: float = 0.95
) -> Iterator[TestResult]:
    """Yield a two-sided test of the mean over layouts, for each question and topic. Its n counts their maps.

    A profile was signed to agree with the hierarchy, so against the reference only sizes count.
    """
    for key in dict.fromkeys(key for tests in of_layouts for key in tests):
        spun = [tests[key] for tests in of_layouts if key in tests]
        result = answering(TestResult(n=len(spun), unit="map"), *key)
        estimate = sign_as_given(key, reference_sign) * float(np.mean([test.observed for test in spun]))
        if not np.isfinite(estimate):
            yield evolve(result, reason=NO_VALUES)
            continue
        nulls = np.array([test.null for test in spun])
        sizes = np.abs((np.abs(nulls) if key[0] == "reference" else nulls).mean(axis=0))
        result = evolve(
            result,
            test="rotation",
            estimate=estimate,
            statistic=estimate,
            summary=summary_of(key, estimate),
            p_own=(1 + np.sum(~(sizes < abs(estimate)))) / (1 + len(sizes)),
            smallest_p=1 / (1 + len(sizes)),
        )
        ends = _spin_interval(estimate, sizes, confidence, is_r=key[0] not in _ON_LEVELS)
        yield result.with_interval(*ends, "rotation", confidence)


def hierarchy_rows(
    profile: np.ndarray, layout: Layout, settings: SummarySettings
) -> Iterator[dict[str, Any]]:
    """Yield each region's mean delay, with the paper's p, which takes positions as independent."""
    for sense, rows in levels_of(layout, settings).items():
        rows = rows.assign(delay_s=profile[rows.index]).dropna()
        rows["reference"] = np.nan if layout.reference is None else layout.reference[rows.index]
        if len(rows) > 2 and rows["level"].nunique() > 1:
            line = fit_line(rows["level"].to_numpy(dtype=float), rows["delay_s"].to_numpy())
            regions = rows.groupby(["level", "region"])
            means = regions["delay_s"].agg(n="count", delay_s="mean", sd_s="std")
            means = means.join(
                regions["reference"].agg(reference_mean="mean", reference_sd="std")
            ).reset_index()
            yield from means.assign(sense=sense, slope_s=line.slope, p_by_position=line.p).to_dict("records")
    if settings.somatotopy:
        parts = layout.read_atlas(settings.somatotopy, settings.map_in_file.get("somatotopy"))
        delays_s = pd.Series(profile, pd.Index(parts, name="region"))[parts != ""]
        means = delays_s.groupby("region").agg(n="count", delay_s="mean", sd_s="std").reset_index()
        yield from means.assign(sense="somatotopy").to_dict("records")


def untested_rows(
    tests: Sequence[Mapping[str, Any]], firsts: list[Source], settings: SummarySettings, has_reference: bool
) -> list[TestResult]:
    """Return a row with the reason for each test that a claim will look for and that is missing."""
    main = record.main_band(bool(firsts and firsts[0].is_power), settings.main_band)
    wanted = {("reference", main): "there is no profile" if has_reference else "it needs waves.reference_map"}
    wanted |= {
        ("hierarchy", sense): "it needs a profile, and waves.atlas with regions of two levels"
        for sense in settings.hierarchies
    }
    done = {(row["question"], row["about"]) for row in tests}
    return [answering(TestResult(reason=reason), *key) for key, reason in wanted.items() if key not in done]


def _rotator(layout: Layout, n_spins: int) -> Rotator:
    if n_spins * len(layout.cortex) < _SEARCHES_WORTH_COMPILING:
        return layout.rotator()
    from hypnoflow.waves.nearest import graph_search  # numba takes over a second to start

    return layout.rotator(graph_search)


def _spin_interval(
    estimate: float, sizes: np.ndarray, confidence: float, *, is_r: bool
) -> tuple[float, float]:
    """Return the estimate ± the size that it must exceed to be significant, for r on Fisher's scale.

    So the interval holds 0 just where the test does not reject it. A rotation without a value counts against
    the estimate, as it does in the test.
    """
    n_allowed = math.ceil((1 - confidence) * (len(sizes) + 1) - 1e-9) - 1  # with the estimate itself
    reach = np.sort(sizes)[-n_allowed] if n_allowed else np.nan
    if not is_r:
        return estimate - reach, estimate + reach
    z, reach = np.arctanh(np.clip([estimate, reach], -1 + 1e-12, 1 - 1e-12))
    return np.tanh(z - reach), np.tanh(z + reach)
