"""Print the tables of docs/validation.md: python -m benchmarks.calibration [WORD ...] [--draws N]

Words pick the lines whose analysis, test or null holds one of them. The word `intervals` picks the table of
their coverage.
"""

import argparse
import multiprocessing
import os
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pandas as pd
from scipy import stats

from benchmarks.calibration import (
    breathing,
    burst_groups,
    burst_runs,
    coverage,
    evoked,
    models,
    places,
    prediction,
    ssvep,
    states,
    waves,
)
from benchmarks.calibration.design import DATA, PAPER, Line, Study
from hypnoflow.stats.intervals import mean_interval

LINES = {
    "evoked": evoked.LINES + places.OF_EVOKED,
    "burst": burst_runs.LINES + burst_groups.LINES,
    "waves": waves.LINES,
    "ssvep": ssvep.LINES,
    "states": states.LINES + breathing.LINES + places.OF_STATES + prediction.LINES,
    "models": models.LINES,
}
KINDS = ("null", "effect", "paper_size", "real")


def rate(draws: pd.DataFrame, test: str) -> str:
    """Format a rate with its 95% interval: Wilson's for verdicts, and Student's for shares of events."""
    if test not in draws:
        return ""
    values = draws[test].dropna().to_numpy()
    if set(values) <= {0, 1}:
        low, high = stats.binomtest(int(values.sum()), len(values)).proportion_ci(method="wilson")
    else:
        low, high = mean_interval(values)
    return f"{100 * values.mean():.1f} ({100 * max(low, 0):.1f}–{100 * min(high, 1):.1f})"


def both_rates(draws: pd.DataFrame, test: str) -> str:
    """Format the rate of our rule, and after a slash that of the paper's, if it has another."""
    return " / ".join(filter(None, (rate(draws, test + rule) for rule in ("", PAPER))))


def table(lines: list[Line], results: dict[Study, pd.DataFrame]) -> str:
    rows = [["test", "null", "draws", "nominal", "false", "by the paper", "effect", "power", "by the paper"]]
    rows[0] += ["at the paper's size", "on a real effect"]
    rows.append(["---"] * len(rows[0]))
    for line in lines:
        null, effect, *further = (results.get(getattr(line, kind), pd.DataFrame()) for kind in KINDS)
        false, power = ([rate(draws, line.test + rule) for rule in ("", PAPER)] for draws in (null, effect))
        row = [line.test, line.null.name, str(len(null)), f"{100 * line.nominal:g}", *false]
        rows.append([*row, line.effect.name, *power, *(both_rates(draws, line.test) for draws in further)])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--draws", type=int, help="fewer draws of each study, for a quick look")
    parser.add_argument(
        "--only", nargs="+", choices=KINDS, default=KINDS, help="the studies of a line to run"
    )
    parser.add_argument("--workers", type=int, help="by default one for each core")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if not DATA.exists():
        sys.exit(f"{DATA}: the real recordings are not there; set HYPNOFLOW_SHARED")
    os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    results: dict[Study, pd.DataFrame] = {}
    with ProcessPoolExecutor(options.workers, mp_context=multiprocessing.get_context("spawn")) as pool:
        for analysis, every in LINES.items():
            words = options.words or [analysis]
            lines = [
                one
                for one in every
                if any(word in f"{analysis} {one.test} {one.null.name}" for word in words)
            ]
            studies = dict.fromkeys(getattr(line, kind) for line in lines for kind in options.only)
            for study in filter(None, studies):
                began, numbers = time.monotonic(), range(options.draws or study.n_draws)
                results[study] = pd.DataFrame(pool.map(partial(study.run, options.seed), numbers))
                print(f"{study.name}: {time.monotonic() - began:.0f} s", file=sys.stderr)
            if lines:
                print(f"\n`{analysis}`\n\n{table(lines, results)}", flush=True)
        n_draws = options.draws or coverage.N_DRAWS
        if covered := coverage.table(pool, options.words or ["intervals"], options.seed, n_draws):
            print(f"\nIntervals\n\n{covered}")


if __name__ == "__main__":
    main()
