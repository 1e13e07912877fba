"""Our tests on the tables of segments and runs."""

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
from attrs import evolve
from diptest import dipstat, diptest
from scipy import stats

from hypnoflow.core.seeds import generator
from hypnoflow.group.contrasts import between_levels
from hypnoflow.group.ranking import compare_subjects, compare_with_zero
from hypnoflow.stats.intervals import jackknife_interval
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of
from hypnoflow.waves.findings.controls import ALONG_REFERENCE, RunControls
from hypnoflow.waves.findings.counts import CONTROL_COLUMNS
from hypnoflow.waves.findings.paper_tests import (
    NO_BANDS,
    band_test,
    compare_runs,
    each_band_test,
    waves_in_words,
    with_levels,
)
from hypnoflow.waves.findings.questions import NO_REFERENCE, answering, least_favourable
from hypnoflow.waves.plan.measures import MEASURES, directed_term, direction_words
from hypnoflow.waves.plan.settings import RAW_BAND, SummarySettings

THIRDS = ("alert", "middle", "drowsy")
_FEWEST_FOR_DIP = 10


def distribution_tests(segments: pd.DataFrame, axis: str = "held_out") -> Iterator[TestResult]:
    """Yield Hartigan's dip test along each direction, and a Kolmogorov–Smirnov test for each control.

    The controls are held against the direction that `axis` names.
    """
    samples = {"held_out": segments["r"], "controls": segments[CONTROL_COLUMNS].melt()["value"]}
    samples |= {
        column.removeprefix("r_"): segments[column]
        for column in ["r_profile", "r_reference", *CONTROL_COLUMNS]
    }
    values = {name: sample.dropna().to_numpy(dtype=float) for name, sample in samples.items()}
    for name, sample in values.items():
        # Pooled over the controls, a segment gives several values.
        blank = TestResult(n=len(sample), unit="control value" if name == "controls" else "segment")
        result = answering(blank, "dip", name, direction_words(name))
        if len(sample) < _FEWEST_FOR_DIP:
            reason = f"the dip test needs {_FEWEST_FOR_DIP} judged segments, and there are {len(sample)}"
            yield evolve(result, reason=reason)
            continue
        dip, p = diptest(sample)
        yield evolve(result, test="dip", estimate=dip, statistic=dip, p_own=p, summary=f"dip {dip:.3f}")
        if (name == "controls" or f"r_{name}" in CONTROL_COLUMNS) and len(values[axis]):
            distance, p = stats.ks_2samp(values[axis], sample)
            result = evolve(blank, test="kolmogorov-smirnov", estimate=distance, p_own=p)
            yield answering(result, "ks", name, f"{direction_words(axis)}, and {direction_words(name)}")


def dip_excess_tests(segments: pd.DataFrame, confidence: float = 0.95) -> Iterator[TestResult]:
    """Test, over subjects, whether the dip along the held-out profile exceeds that along each control.

    The row about `each` repeats the control that is beaten least, so it is significant only if all are.
    """

    def dips(column: str) -> pd.Series:
        samples = segments.dropna(subset=column).groupby("subject")[column]
        by_subject = {name: dipstat(r.to_numpy()) for name, r in samples if len(r) >= _FEWEST_FOR_DIP}
        return pd.Series(by_subject, dtype=float)

    results = []
    for column in (column for column in CONTROL_COLUMNS if segments[column].count()):
        result, about = compare_with_zero(dips("r") - dips(column), confidence), column.removeprefix("r_")
        more = "larger" if result.estimate >= 0 else "smaller"
        summary = f"a dip {abs(result.estimate):.3f} {more} than {direction_words(about)}" if result.n else ""
        results.append(
            answering(evolve(result, summary=summary), "dip_excess", about, direction_words(about))
        )
    yield from results
    yield least_favourable(results, "dip_excess", "each", "no control has a judged segment")


def direction_test(runs: pd.DataFrame, has_reference: bool, confidence: float = 0.95) -> TestResult:
    """Test each subject's rate of bottom-up waves against that of top-down ones."""
    result = TestResult(reason=NO_REFERENCE)
    if has_reference:
        excess = (runs["forward_per_min"] - runs["backward_per_min"]).groupby(runs["subject"]).mean()
        summary = waves_in_words(runs) if excess.count() else ""
        result = evolve(compare_with_zero(excess, confidence), summary=summary)
    return answering(result, "bottom_up_less_top_down")


def rival_bands(main: str, settings: SummarySettings) -> list[str]:
    """Return the bands that do not overlap the main one."""
    low_hz, high_hz = settings.bands.get(main, (0, 0))
    apart = [
        name for name, band_hz in settings.bands.items() if band_hz[1] <= low_hz or band_hz[0] >= high_hz
    ]
    return [name for name in (*apart, RAW_BAND) if name != main]


def band_advantage_test(
    of_runs: pd.DataFrame, controls: RunControls, main: str, rivals: list[str], confidence: float = 0.95
) -> TestResult:
    """Test, over subjects, whether more waves follow the reference in the main band than in the others.

    The paper compares the runs' own profiles, which follow each band's covariance whether or not anything
    travels. Its p stands beside this one.
    """
    paper = band_test(of_runs, main, rivals)
    if not paper.summary:
        return answering(TestResult(reason=NO_BANDS), "band_advantage")
    in_main = controls.excess(ALONG_REFERENCE, main)
    in_others = pd.concat([controls.excess(ALONG_REFERENCE, band) for band in rivals], axis=1).mean(axis=1)
    result = evolve(compare_with_zero(in_main - in_others, confidence), p_paper=paper.p)
    if result.n:
        ours, theirs = (number(100 * shares.mean(), 2) for shares in (in_main, in_others))
        result = evolve(
            result, summary=f"{ours}% more events are waves than by chance, against {theirs}% in other bands"
        )
    return answering(result, "band_advantage")


def each_band_by_subject(
    of_runs: pd.DataFrame, main: str, rivals: list[str], confidence: float = 0.95
) -> Iterator[TestResult]:
    """Test the paper's comparison of each band with the main one, with the subject as the unit."""
    r = of_runs.pivot_table("run_reference_r", "subject", "band", dropna=False)
    for paper in each_band_test(of_runs, main, rivals):
        result = compare_with_zero(r[main] - r[paper["about"]], confidence)
        means = (f"{r[band].mean():.2f} in {band.replace('_', ' ')}" for band in (main, paper["about"]))
        result = evolve(result, summary=f"|r| {' against '.join(means)}", p_paper=paper.p)
        yield answering(result, "band_against_main", paper["about"])


def thirds_of(drowsiness: pd.Series) -> pd.Series:
    """Return the third of the ranking by drowsiness in which each run lies."""
    ranks = drowsiness.rank(method="first")
    return ((ranks - 0.5) * 3 // ranks.count()).map(dict(enumerate(THIRDS)))


def arousal_tests(
    runs: pd.DataFrame,
    comparisons: dict[str, Contrast],
    has_reference: bool,
    n_permutations: int,
    seed: int,
    procedure: Procedure = "calibrated",
    confidence: float = 0.95,
    conditions: Sequence[str] = (),
) -> pd.DataFrame:
    """Compare the rates of waves, and the ratio of backward to forward ones, between two levels.

    Our unit is the subject. The paper permutes runs, and that p is `p_paper`. Each pair of the `conditions`
    is compared, besides the thirds of drowsiness and the levels of each contrast.
    """
    designs = {"index": ("third", (THIRDS[0], THIRDS[-1]))}
    designs |= {f"index_{first}_{second}": ("third", (first, second)) for first, second in pairwise(THIRDS)}
    designs |= {
        name: (one.column, (one.levels[0], one.levels[1]))
        for name, one in comparisons.items()
        if one.levels and len(one.levels) == 2 and not one.covariate
    }
    for pair in combinations(conditions, 2):
        if not any(column == "condition" and set(levels) == set(pair) for column, levels in designs.values()):
            designs["_".join(pair)] = ("condition", pair)
    results = []
    for name, (column, levels) in designs.items():
        compared = runs[runs.get(column, pd.Series(None, runs.index)).isin(levels)].dropna(subset="n_forward")
        in_second = (compared.get(column, compared["subject"]) == levels[1]).to_numpy()
        n_first, n_second = (compared["subject"][side].nunique() for side in (~in_second, in_second))
        for measure, (counted, per) in quotients(compared).items():
            if not (per[in_second].sum() and per[~in_second].sum()):
                lacks_index = column == "third" and runs["third"].isna().all()
                lacking = f"no counted waves have {column} '{levels[0]}' or '{levels[1]}'"
                result = TestResult(reason="it needs waves.arousal_template" if lacks_index else lacking)
            elif measure == "ratio" and not has_reference:
                result = TestResult(reason=NO_REFERENCE)
            else:
                sums = pd.DataFrame(
                    {"subject": compared["subject"], "second": in_second, "counted": counted, "per": per}
                )
                as_odds, rng = measure == "ratio", generator(seed, "waves", "runs", name, measure)
                result = by_run = compare_runs(sums, as_odds, n_permutations, rng)
                if procedure != "paper":
                    rng = generator(seed, "waves", "arousal", name, measure)
                    result = _compare_quotients(sums, as_odds, n_permutations, rng, confidence)
                result = evolve(result, p_paper=by_run.p)
            # The paper's test brings the numbers of its runs.
            result = evolve(result, cells={"n_first": n_first, "n_second": n_second} | result.cells)
            result = result.at(
                contrast=name, column=column, measure=measure, first=levels[0], second=levels[1]
            )
            results.append(result.asking(between_levels(directed_term(measure, has_reference), levels)))
    return table_of(results, MEASURES.columns_of("arousal"))


def quotients(runs: pd.DataFrame) -> dict[str, tuple[pd.Series, pd.Series]]:
    """Return, for each measure of arousal.tsv, what is counted in each run and what that is taken over."""
    minutes = runs["duration_s"] / 60
    return {
        "forward_per_min": (runs["n_forward"], minutes),
        "backward_per_min": (runs["n_backward"], minutes),
        "ratio": (runs["n_backward"], runs["n_forward"] + runs["n_backward"]),
    }


def _compare_quotients(
    runs: pd.DataFrame, as_odds: bool, n_permutations: int, rng: np.random.Generator, confidence: float
) -> TestResult:
    """Compare `counted` over `per` between the runs that are and are not `second`.

    A ratio is tested as the backward share, which rises with it and is defined without forward waves.
    """
    counted, per = (
        runs.pivot_table(name, "subject", "second", "sum", fill_value=0).to_numpy(float)
        for name in ("counted", "per")
    )

    def pooled(counted: np.ndarray, per: np.ndarray) -> np.ndarray:
        return counted / (per - counted if as_odds else per)

    with np.errstate(invalid="ignore", divide="ignore"):
        first, second = pooled(counted.sum(axis=0), per.sum(axis=0))
        left_out = np.diff(pooled(counted.sum(axis=0) - counted, per.sum(axis=0) - per)).ravel()
        result = with_levels(
            compare_subjects(pd.DataFrame(counted / per), n_permutations, rng), first, second
        )
    return result.with_interval(
        *jackknife_interval(result.estimate, left_out, confidence), "jackknife", confidence
    )
