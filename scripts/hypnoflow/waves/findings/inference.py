"""The paper's tests on the tables of segments and runs."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from diptest import diptest
from scipy import stats

from hypnoflow.core.seeds import generator
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.stats.permutation import pooled_difference
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.contrasts import Contrast
from hypnoflow.waves.findings.counts import CONTROL_COLUMNS
from hypnoflow.waves.plan.settings import RAW_BAND, SummarySettings

NO_REFERENCE = "without waves.reference_map no direction is bottom-up"
AROUSAL_COLUMNS = ["contrast", "column", "measure", "first", "second", "n_first", "n_second"]
AROUSAL_COLUMNS += ["value_first", "value_second"]
AROUSAL_COLUMNS += ["estimate", "summary", "n", "p", "smallest_p", "reason"]
THIRDS = ("alert", "middle", "drowsy")
_FEWEST_FOR_DIP = 10


def distribution_tests(segments: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield Hartigan's dip test along each direction, and a Kolmogorov–Smirnov test for each control."""
    samples = {"held_out": segments["r"], "controls": segments[CONTROL_COLUMNS].melt()["value"]}
    samples |= {
        column.removeprefix("r_"): segments[column]
        for column in ["r_profile", "r_reference", *CONTROL_COLUMNS]
    }
    values = {name: sample.dropna().to_numpy(dtype=float) for name, sample in samples.items()}
    for name, sample in values.items():
        key = {"question": "dip", "about": name, "n": len(sample)}
        if len(sample) < _FEWEST_FOR_DIP:
            yield key | {
                "reason": f"the dip test needs {_FEWEST_FOR_DIP} judged segments, and there are {len(sample)}"
            }
            continue
        dip, p = diptest(sample)
        yield key | {"estimate": dip, "statistic": dip, "p": p, "test": "dip", "summary": f"dip {dip:.3f}"}
        if (name == "controls" or f"r_{name}" in CONTROL_COLUMNS) and len(values["held_out"]):
            found = stats.ks_2samp(values["held_out"], sample)
            result = {"estimate": found.statistic, "p": found.pvalue, "test": "kolmogorov-smirnov"}
            yield key | {"question": "ks"} | result


def direction_test(runs: pd.DataFrame, has_reference: bool) -> dict[str, Any]:
    """Test each subject's rate of bottom-up waves against that of top-down ones."""
    key = {"question": "bottom_up_less_top_down"}
    if not has_reference:
        return key | {"reason": NO_REFERENCE}
    excess = (runs["forward_per_min"] - runs["backward_per_min"]).groupby(runs["subject"]).mean()
    summary = f"{runs['n_forward'].sum():g} and {runs['n_backward'].sum():g}" if excess.count() else None
    return key | compare_with_zero(excess) | {"summary": summary}


def rival_bands(main: str, settings: SummarySettings) -> list[str]:
    """Return the bands that do not overlap the main one."""
    low_hz, high_hz = settings.bands.get(main, (0, 0))
    apart = [
        name for name, band_hz in settings.bands.items() if band_hz[1] <= low_hz or band_hz[0] >= high_hz
    ]
    return [name for name in (*apart, RAW_BAND) if name != main]


def band_test(of_runs: pd.DataFrame, main: str, rivals: list[str]) -> dict[str, Any]:
    """Test whether the runs' own profiles match the reference better in the main band.

    Runs are the unit, as in the paper.
    """
    r = of_runs.pivot(index="recording", columns="band", values="run_reference_r").reindex(
        columns=[main, *rivals]
    )
    pairs = pd.DataFrame({"main": r[main], "others": r[rivals].mean(axis=1)}).dropna()
    if pairs.empty:
        return {
            "question": "band_advantage",
            "reason": "it needs several bands of power, and waves.reference_map",
        }
    summary = f"|r| {pairs['main'].mean():.2f} against {pairs['others'].mean():.2f}"
    return {"question": "band_advantage", "summary": summary} | compare_with_zero(
        pairs["main"] - pairs["others"]
    )


def thirds_of(drowsiness: pd.Series) -> pd.Series:
    """Return the third of the ranking by drowsiness in which each run lies."""
    ranks = drowsiness.rank(method="first")
    return ((ranks - 0.5) * 3 // ranks.count()).map(dict(enumerate(THIRDS)))


def arousal_tests(
    runs: pd.DataFrame, comparisons: dict[str, Contrast], has_reference: bool, n_permutations: int, seed: int
) -> pd.DataFrame:
    """Compare the rates of waves, and the ratio of backward to forward ones, between two levels.

    Runs are permuted, as in the paper.
    """
    designs = {"index": ("third", (THIRDS[0], THIRDS[-1]))}
    designs |= {
        name: (one.column, (one.levels[0], one.levels[1]))
        for name, one in comparisons.items()
        if one.levels and len(one.levels) == 2 and not one.covariate
    }
    rows = []
    for name, (column, levels) in designs.items():
        own = runs[runs.get(column, pd.Series(None, runs.index)).isin(levels)].dropna(subset="n_forward")
        in_second = (own.get(column, own["subject"]) == levels[1]).to_numpy()
        minutes, waves = own["duration_s"] / 60, own["n_forward"] + own["n_backward"]
        quotients = {
            "forward_per_min": (own["n_forward"], minutes),
            "backward_per_min": (own["n_backward"], minutes),
        }
        for measure, (counted, per) in (quotients | {"ratio": (own["n_backward"], waves)}).items():
            row: dict[str, Any] = {"contrast": name, "column": column, "measure": measure}
            row |= {"first": levels[0], "second": levels[1]}
            row |= {"n_first": np.sum(~in_second), "n_second": in_second.sum(), "n": len(own)}
            if not (per[in_second].sum() and per[~in_second].sum()):
                lacking = f"no counted waves have {column} '{levels[0]}' or '{levels[1]}'"
                row["reason"] = (
                    "it needs waves.arousal_template"
                    if name == "index" and runs["third"].isna().all()
                    else lacking
                )
            elif measure == "ratio" and not has_reference:
                row["reason"] = NO_REFERENCE
            else:
                # The backward share rises and falls with the ratio, and is defined without forward waves.
                rng = generator(seed, "waves", "arousal", name, measure)
                *values, row["p"], row["smallest_p"] = pooled_difference(
                    counted.to_numpy(), per.to_numpy(), in_second, n_permutations, rng
                )
                first, second = (
                    (value / (1 - value) if value < 1 else np.inf for value in values)
                    if measure == "ratio"
                    else values
                )
                row |= {"value_first": first, "value_second": second, "estimate": second - first}
                row |= {"summary": f"{first:.2f} → {second:.2f}"}
                row["reason"] = f"too few runs to reach p < {ALPHA}" if row["smallest_p"] >= ALPHA else None
            rows.append(row)
    return pd.DataFrame(rows, columns=AROUSAL_COLUMNS)
