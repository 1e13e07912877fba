"""The paper's dip test, and whether subjects share their states."""

from collections.abc import Iterator
from itertools import permutations
from typing import Any

import numpy as np
import pandas as pd
from attrs import evolve
from diptest import diptest
from scipy import stats

from hypnoflow.core.seeds import generator
from hypnoflow.group.ranking import with_rank_test
from hypnoflow.states.clustering import (
    find_centroids,
    hamming_distance,
    nearest_centroid,
    random_label_distances,
)
from hypnoflow.states.findings.fits import Fits
from hypnoflow.states.findings.questions import answering
from hypnoflow.states.measures.record import Space, steps_in
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.stats.intervals import jackknife_interval, mean_interval
from hypnoflow.stats.ranks import rank_sum
from hypnoflow.stats.surrogates import surrogate_p
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import counted
from hypnoflow.study.result import TestResult

_FEWEST_FOR_DIP = 10
_CURVE_POINTS = 51
_MOST_ROTATED_POINTS = 500
_TOO_FEW = "it needs two subjects with states"


def dip_table(
    windows: pd.DataFrame, space: Space, settings: StatisticsSettings, seed: int, fits: Fits | None = None
) -> pd.DataFrame:
    """Test PC 2 of each subject for modes: in all windows as in the paper, and in those apart."""
    is_apart = windows.groupby("recording").cumcount() % steps_in(space.window_s, space.step_s) == 0
    rows, fits = [], fits or Fits()
    for subject, own in windows[windows["left_out"].isna()].groupby("subject", sort=False):
        row: dict[str, Any] = {"subject": subject}
        for suffix, values in (("_overlapping", own["pc2"]), ("", own.loc[is_apart[own.index], "pc2"])):
            row[f"n{suffix}"] = len(values)
            if len(values) >= _FEWEST_FOR_DIP:
                own_seed = int(generator(seed, "states", "dip", subject).integers(1, 2**31))
                found = fits.of(_dip_test, values.to_numpy(), settings.n_dip_surrogates, own_seed)
                row[f"dip{suffix}"], row[f"p{suffix}"] = found
        rows.append(row)
    return pd.DataFrame(
        rows, columns=["subject", "n", "dip", "p", "n_overlapping", "dip_overlapping", "p_overlapping"]
    )


def _dip_test(values: np.ndarray, n_draws: int, seed: int) -> np.ndarray:
    """Return Hartigan's dip, and its p against uniform samples."""
    dip, share = diptest(values, boot_pval=True, n_threads=1, n_boot=n_draws, seed=seed)
    return np.array([dip, (share * n_draws + 1) / (n_draws + 1)])


def multimodality_tests(dips: pd.DataFrame) -> Iterator[TestResult]:
    """Test whether every subject has modes, by the largest p, and the cohort, by Fisher's method."""
    if dips.empty or dips["p"].isna().any():
        untested = TestResult(reason=f"every subject needs {_FEWEST_FOR_DIP} windows")
        yield from (answering(question, untested) for question in ("multimodality", "cohort_modes"))
        return
    of_all = TestResult(n=len(dips), unit="subject", summary=modes_in_words(dips["p"]))
    dip, p = dips.sort_values(["p", "dip"], ascending=[False, True]).iloc[0][["dip", "p"]]
    weakest = evolve(of_all, test="uniform dip", estimate=dip, statistic=dip, p_own=p)
    yield answering("multimodality", weakest.at(magnitude=100 * np.mean(dips["p"] < ALPHA)))
    statistic, p = stats.combine_pvalues(dips["p"])
    combined = evolve(of_all, test="fisher", estimate=dips["dip"].mean(), statistic=statistic, p_own=p)
    yield answering("cohort_modes", combined)


def modes_in_words(p_values: pd.Series) -> str:
    """Say in how many subjects a test finds modes."""
    return f"modes in {np.sum(p_values < ALPHA)} of {counted(len(p_values), 'subject')}"


def own_centroids(
    points: dict[str, np.ndarray], k: int, settings: StatisticsSettings, seed: int, fits: Fits | None = None
) -> dict[str, np.ndarray]:
    """Return the centroids of each subject that has enough windows, if there are several subjects."""
    fits = fits or Fits()
    return {
        subject: fits.of(find_centroids, own, k, settings.n_starts, generator(seed, "states", "own", subject))
        for subject, own in points.items()
        if len(points) > 1 and len(np.unique(own, axis=0)) >= k
    }


def agreement_table(
    points: dict[str, np.ndarray],
    k: int,
    settings: StatisticsSettings,
    seed: int,
    centroids: dict[str, np.ndarray] | None = None,
) -> pd.DataFrame:
    """Compare each subject's windows under another's centroids with its own, and with random ones."""
    centroids = centroids or own_centroids(points, k, settings, seed)
    rows = []
    for template, test in permutations(centroids, 2):
        own, rng = points[test], generator(seed, "states", "random", template, test)
        borrowed = nearest_centroid(own, centroids[template])
        random = rng.uniform(own.min(axis=0), own.max(axis=0), (settings.n_random_centroids, k, own.shape[1]))
        for kind, other in (("own", centroids[test]), *(("random", one) for one in random)):
            distance = hamming_distance(borrowed, nearest_centroid(own, other), k)
            rows.append((template, test, kind, len(own), distance, 1 - 1 / k))
    return pd.DataFrame(rows, columns=["template", "test", "centroids", "n", "hamming", "chance"])


def agreement_tests(table: pd.DataFrame, confidence: float = 0.95) -> Iterator[TestResult]:
    """Test whether subjects agree better with each other's centroids than with random ones."""
    own, random = (table.loc[table["centroids"] == kind, "hamming"].to_numpy() for kind in ("own", "random"))
    if not len(own):
        yield from (
            answering(question, TestResult(reason=_TOO_FEW)) for question in ("agreement", "excess_windows")
        )
        return
    percent, by_chance = 100 * (1 - own.mean()), 100 * (1 - random.mean())
    agreement = TestResult(
        cells={"magnitude": percent, "n_first": len(random), "n_second": len(own)},
        n=len(random) + len(own),
        unit="comparison",
        estimate=percent,
        null_value=by_chance,
        summary=f"{percent:.0f}% agree, against {by_chance:.0f}% with random centroids",
    )
    yield answering("agreement", with_rank_test(agreement, rank_sum(own, random)))
    means = table.pivot_table(
        index=["template", "test", "n"], columns="centroids", values="hamming"
    ).reset_index()
    excess = ((means["random"] - means["own"]) * means["n"]).to_numpy()
    t, p = stats.ttest_1samp(excess, 0)
    result = TestResult(
        test="t", n=len(excess), unit="ordered pair", estimate=excess.mean(), statistic=t, p_own=p
    )
    yield answering(
        "excess_windows", result.with_interval(*mean_interval(excess, confidence), "t", confidence)
    )


def random_labellings(
    points: dict[str, np.ndarray], centroids: dict[str, np.ndarray], n_draws: int, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """Return the least Hamming distance to random labellings in each pair of subjects, and in each draw."""
    of_pairs, of_draws = [], np.full(n_draws, np.inf)
    for template, test in permutations(centroids, 2):
        borrowed = nearest_centroid(points[test], centroids[template])
        rng = generator(seed, "states", "labellings", template, test)
        distances = random_label_distances(borrowed, len(centroids[template]), n_draws, rng)
        of_pairs.append(distances.min())
        of_draws = np.minimum(of_draws, distances)
    return np.array(of_pairs), of_draws


def labelling_test(table: pd.DataFrame, of_draws: np.ndarray) -> TestResult:
    """Test the pair of subjects that agrees least against the pair that agrees most in each random draw."""
    if not len(own := table.loc[table["centroids"] == "own", "hamming"]):
        return answering("random_labels", TestResult(reason=_TOO_FEW))
    least, by_chance = 1 - own.max(), 1 - of_draws
    result = TestResult(
        test="random labellings",
        n=len(own),
        unit="ordered pair",
        estimate=100 * least,
        null_value=100 * by_chance.mean(),
        statistic=least - by_chance.mean(),
        p_own=surrogate_p(least, by_chance),
        summary=f"at least {least:.0%} agree, against at most {by_chance.max():.0%} with random labels",
    )
    return answering("random_labels", result)


def rotation_test(
    points: dict[str, np.ndarray],
    centroids: dict[str, np.ndarray],
    n_rotations: int,
    rng: np.random.Generator,
    confidence: float = 0.95,
) -> TestResult:
    """Test whether subjects agree better than they do after each one's states are turned at random.

    Centroids of any real clustering beat random ones, shared or not. A rotation keeps each subject's own
    states, and in whitened space the shape of the cloud too; it loses only where the states lie.
    """
    if len(centroids) < 2:
        return answering("agreement", TestResult(reason=_TOO_FEW))
    variances, axes = np.linalg.eigh(np.cov(np.vstack([points[one] for one in centroids]).T))
    colour = axes * np.sqrt(np.maximum(variances, 1e-12 * variances.max()))
    thinned = [points[one][:: 1 + len(points[one]) // _MOST_ROTATED_POINTS] for one in centroids]
    own = list(centroids.values())
    labels, k = [nearest_centroid(*pair) for pair in zip(thinned, own, strict=True)], len(own[0])
    distances = np.full((1 + n_rotations, len(own), len(own)), np.nan)
    for draw, matrix in enumerate(distances):
        turns = (
            stats.ortho_group.rvs(len(colour), len(own), rng) if draw else [np.eye(len(colour))] * len(own)
        )
        for template, test in permutations(range(len(own)), 2):
            turned = own[template] @ np.linalg.solve(colour.T, turns[template] @ turns[test].T @ colour.T)
            matrix[template, test] = hamming_distance(
                nearest_centroid(thinned[test], turned), labels[test], k
            )
    agreements = 1 - np.nanmean(distances, axis=(1, 2))
    agreement, rotated = agreements[0], agreements[1:]
    all_but_one = list(~np.eye(len(own), dtype=bool)) if len(own) > 2 else []
    left_out = np.array([1 - np.nanmean(distances[0][np.ix_(kept, kept)]) for kept in all_but_one])
    low, high = 100 * np.clip(jackknife_interval(agreement, left_out, confidence), 0, 1)
    result = TestResult(
        test="rotation",
        n=len(own),
        unit="subject",
        estimate=100 * agreement,
        null_value=100 * rotated.mean(),
        statistic=agreement - rotated.mean(),
        p_own=surrogate_p(agreement, rotated),
        summary=f"{agreement:.0%} agree, against {rotated.mean():.0%} after rotation",
    )
    return answering("agreement", result.with_interval(low, high, "jackknife", confidence))


def agreement_curves(table: pd.DataFrame) -> pd.DataFrame:
    """Return the distribution of Hamming distances, with a 90% band from leaving out each template."""
    parts, grid = [], np.linspace(0, 1, _CURVE_POINTS)
    for kind, rows in table.groupby("centroids"):
        below = rows["hamming"].to_numpy(dtype=float)[:, np.newaxis] <= grid
        left_out = np.array(
            [below[rows["template"] != template].mean(axis=0) for template in rows["template"].unique()]
        )
        reach = stats.norm.ppf(0.95) * np.sqrt(len(left_out) - 1) * left_out.std(axis=0)
        share = below.mean(axis=0)
        band = {"share": share, "low": share - reach, "high": share + reach}
        parts.append(pd.DataFrame({"centroids": kind, "hamming": grid} | band).round(9))
    return (
        pd.concat(parts) if parts else pd.DataFrame(columns=["centroids", "hamming", "share", "low", "high"])
    )
