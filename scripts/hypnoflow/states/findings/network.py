"""The sequence of states as tables: transitions, visits, the awake state and its hubs."""

import numpy as np
import pandas as pd
from attrs import evolve
from scipy import special

from hypnoflow.core.errors import UnavailableError
from hypnoflow.group.ranking import compare_with_zero
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.states import dynamics
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.prose import counted, number
from hypnoflow.study.result import TestResult

_FEWEST_IN_BIN = 3


def state_sequence(windows: pd.DataFrame, column: str = "state") -> tuple[np.ndarray, np.ndarray]:
    """Return each window's state from 0, or −1 if it has none; and whether the next one follows it."""
    states = windows[column].astype(float).fillna(0).to_numpy(dtype=int) - 1
    return states, dynamics.consecutive_windows(states, windows["recording"].to_numpy())


def visit_states(windows: pd.DataFrame, n_shortest: int) -> np.ndarray:
    """Return the state, from 1, of the visit that each window belongs to once short visits are gone."""
    states = dynamics.without_short_visits(*state_sequence(windows), n_shortest)
    return np.where(states >= 0, states + 1, np.nan)


def transition_table(windows: pd.DataFrame, k: int, step_s: float, edge_probability: float) -> pd.DataFrame:
    """Return every transition. `probability` is that of one step, and `per_s` that per second."""
    counts = dynamics.transition_counts(*state_sequence(windows), k)
    sources, targets = np.indices((k, k)).reshape(2, -1) + 1
    table = pd.DataFrame({"source": sources, "target": targets, "count": counts.ravel()})
    table["probability"] = table["count"] / table.groupby("source")["count"].transform("sum")
    table["per_s"] = (table["probability"] / step_s).where(sources != targets)
    return table.assign(is_edge=table["per_s"] >= edge_probability)[
        ["source", "target", "probability", "count", "per_s", "is_edge"]
    ]


def visit_table(windows: pd.DataFrame, step_s: float) -> pd.DataFrame:
    """Return a row for each visit to a state, with its start and its dwell time."""
    found = dynamics.find_visits(*state_sequence(windows))
    return windows.iloc[found.first][[*IDENTIFIERS, "state", "time_s"]].assign(
        dwell_s=found.n_windows * step_s, is_whole=found.is_whole
    )


def waking_table(windows: pd.DataFrame, wakings: pd.DataFrame, window_s: float) -> pd.DataFrame:
    """Return each waking with the state of the nearest window, if that window holds it."""
    states = []
    for waking in wakings.itertuples():
        own = windows[windows["recording"] == waking.recording]
        distances_s = (own["time_s"] - waking.time_s).abs()
        states.append(
            own.loc[distances_s.idxmin(), "state"] if distances_s.min() <= window_s / 2 + 1 else np.nan
        )
    return wakings.assign(state=np.array(states, dtype=float))


def at_lowest_dose(windows: pd.DataFrame) -> pd.Series:
    """Flag the windows at their own subject's lowest dose."""
    return windows["dose"] == windows.groupby("subject")["dose"].transform("min")


def awake_state(windows: pd.DataFrame, wakings: pd.DataFrame) -> tuple[int, str]:
    """Return the number of the awake state, and how it was chosen."""
    if wakings["state"].notna().any():
        return int(wakings["state"].mode().iloc[0]), "most awake events"
    lowest = windows.loc[at_lowest_dose(windows), "state"].dropna()
    if lowest.empty:
        lacking = (
            "the awake events lie in windows that are left out"
            if len(wakings)
            else "there are no awake events"
        )
        raise UnavailableError(f"{lacking}, and no doses, to tell the awake state by")
    return int(lowest.mode().iloc[0]), "commonest at the lowest dose"


def waking_test(windows: pd.DataFrame, wakings: pd.DataFrame, k: int, confidence: float = 0.95) -> TestResult:
    """Test whether subjects wake in one state more often than its share of the time predicts.

    Each subject counts once, with its first waking and its own shares. The p is multiplied by k, as that
    state is the best of k. The paper gives the share of all wakings in the commonest state.
    """
    known = wakings.dropna(subset="state")
    if known.empty:
        return TestResult(reason="no awake event lies in a window with a state")
    own = windows[windows["subject"].isin(wakings["subject"])].dropna(subset="state")
    possible = own[own["dose"].isin(wakings["dose"].dropna())] if wakings["dose"].notna().all() else own
    firsts = known.drop_duplicates("subject").set_index("subject")["state"]
    state = firsts.mode().iloc[0]
    is_there = (possible["state"] == state).groupby(possible["subject"]).mean()
    shares, hits = is_there.reindex(firsts.index).fillna(1).to_numpy(), (firsts == state).to_numpy()
    chances = np.ones(1)  # of each number of hits
    for share in shares:
        chances = np.convolve(chances, np.array([1 - share, share]))
    smallest_p = min(1, k * chances[-1])
    result = TestResult(
        # One waking alone always lies in one state.
        cells={
            "magnitude": 100 * known["state"].value_counts().max() / len(known) if len(known) > 1 else np.nan
        },
        test="binomial",
        n=len(hits),
        unit="subject",
        estimate=100 * hits.mean(),
        null_value=100 * shares.mean(),
        statistic=np.mean(hits - shares),
        p_own=min(1, k * chances[hits.sum() :].sum()),
        smallest_p=smallest_p,
        summary=f"{hits.mean():.0%} wake in a state that takes {shares.mean():.0%} of the time",
        reason=f"too few subjects wake to reach p < {ALPHA}" if smallest_p >= ALPHA else "",
    )
    # Each tail gets the level that the one-sided test has once it allows for k states.
    tail, n_hits, n_misses = (1 - confidence) / k, hits.sum(), np.sum(~hits)
    low = special.betaincinv(n_hits, n_misses + 1, tail)
    high = special.betaincinv(n_hits + 1, n_misses, 1 - tail) if n_misses else 1
    return result.with_interval(100 * low, 100 * high, "clopper-pearson", confidence)


def hub_test(visits: pd.DataFrame, centrality: np.ndarray, confidence: float = 0.95) -> TestResult:
    """Test each subject's mean number of visits to a hub against that to any other state."""
    is_hub = centrality > 0
    if not is_hub.any():
        return TestResult(reason="no state lies between another and the awake one")
    counts = pd.crosstab(visits["subject"], visits["state"]).reindex(
        columns=np.arange(len(is_hub)) + 1, fill_value=0
    )
    hubs, others = (counts.loc[:, which].mean(axis=1) for which in (is_hub, ~is_hub))
    summary = f"{hubs.mean():.1f} visits to a hub, against {others.mean():.1f} to another state"
    result = evolve(compare_with_zero(hubs - others, confidence), summary=summary)
    return result.at(magnitude=100 * np.mean(counts.loc[:, is_hub].mean() > others.mean()))


def hub_count(centrality: np.ndarray) -> TestResult:
    """Count the states that lie on a shortest path to the awake one."""
    n_hubs, k = int(np.sum(centrality > 0)), len(centrality)
    summary = f"{counted(n_hubs, 'hub')} among {k} states"
    result = TestResult(n=k, unit="state", estimate=n_hubs, summary=summary, reason="a count has no test")
    return result.at(magnitude=n_hubs)


def occupancy_table(windows: pd.DataFrame, n_bins: int, by: str) -> pd.DataFrame:
    """Return the windows and their mean squared step in bins of PC 1 and PC 2, for each value of `by`."""
    scores = windows.filter(regex=r"^pc\d+$").to_numpy(dtype=float)
    steps = np.r_[
        np.where(state_sequence(windows)[1], np.sum(np.diff(scores, axis=0) ** 2, axis=1), np.nan), np.nan
    ]
    table = windows[[by, "pc1", "pc2", "state"]].assign(step=steps).dropna(subset="state")
    for name in ("pc1", "pc2"):
        edges = np.linspace(table[name].min(), table[name].max(), n_bins + 1)
        table[name] = ((edges[:-1] + edges[1:]) / 2)[np.digitize(table[name], edges[1:-1])]
    return (
        table.groupby([by, "pc1", "pc2"], dropna=False)["step"]
        .agg(n="size", squared_step="mean")
        .reset_index()
    )


def slowness_test(
    by_subject: pd.DataFrame, by_dose: pd.DataFrame | None = None, confidence: float = 0.95
) -> TestResult:
    """Test each subject's rank correlation of occupancy with squared step, over its bins, against 0.

    The paper pools the subjects, and shows each dose. So the magnitude is the share of doses with r below 0.
    """
    r = _occupancy_correlations(by_subject, "subject")
    result = evolve(
        compare_with_zero(r, confidence), summary=f"rank r {number(r.mean(), 2)}" if r.count() else ""
    )
    if by_dose is None:
        return result
    return result.at(magnitude=100 * (_occupancy_correlations(by_dose, "dose").dropna() < 0).mean())


def _occupancy_correlations(occupancy: pd.DataFrame, by: str) -> pd.Series:
    bins = occupancy[occupancy["n"] >= _FEWEST_IN_BIN]
    varied = [own for _, own in bins.groupby(by, dropna=False) if own["n"].nunique() > 1]
    return pd.Series([own["n"].corr(own["squared_step"], "spearman") for own in varied], dtype=float)
