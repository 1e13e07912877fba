"""The random walks from the spectra of the lowest dose towards the awake state."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import scipy

from hypnoflow.core.errors import InputError, UnavailableError, suggestion
from hypnoflow.io.labels import find_channel
from hypnoflow.states.findings import network
from hypnoflow.states.findings.fits import Fits
from hypnoflow.states.measures.record import Space
from hypnoflow.states.plan.settings import WalkSettings
from hypnoflow.states.random_walk import arrival_steps, log10_volume_share, step_autocorrelation
from hypnoflow.study.prose import counted
from hypnoflow.study.result import TestResult

_LAGS, _SHOWN_COMPONENTS, _BINS, _REACH_SD = 100, 7, 40, 4


def channel_spectra(
    windows: pd.DataFrame, space: Space, folders: dict[str, Path], settings: WalkSettings
) -> np.ndarray:
    """Return one channel's spectra in the windows that have a state, as windows × frequencies."""
    channels, parts = space.channels.tolist(), []
    if (channel := find_channel(settings.channel or channels[0], channels)) is None:
        hint = suggestion(str(settings.channel), channels)
        raise InputError(f"states.walk.channel: '{settings.channel}' is not analysed; {hint}")
    for (recording, subject), own in windows.groupby(["recording", "subject"], sort=False):
        used = own["state"].notna().to_numpy()
        for rows, values in space.deviations(folders[recording], subject, used):
            parts.append(
                values[used[rows]]
                .reshape(-1, len(channels), len(space.frequencies_hz))[:, channels.index(channel)]
                .astype(np.float32)
            )
    return np.vstack(parts) if parts else np.empty((0, len(space.frequencies_hz)))


def walk_to_awake(
    spectra: np.ndarray,
    windows: pd.DataFrame,
    awake: int,
    step_s: float,
    settings: WalkSettings,
    rng: np.random.Generator,
    awake_spectra: np.ndarray | None = None,
    fits: Fits | None = None,
    confidence: float = 0.95,
) -> tuple[pd.DataFrame, TestResult, dict[str, np.ndarray]]:
    """Run the walks. Return a row for each walker, the test of their arrivals, and arrays for figures.

    The goal surrounds `awake_spectra`, which by default are those of `spectra` that are in the awake state.
    """
    states, links = network.state_sequence(windows)
    links, is_awake = np.r_[links, False][states >= 0][:-1], states[states >= 0] == awake - 1
    members = spectra[is_awake] if awake_spectra is None else awake_spectra
    if len(members) < 2 or links.sum() < 2:
        raise UnavailableError("the awake state hardly occurs at the lowest dose")
    goal, bounds = members.mean(axis=0), (spectra.min(axis=0), spectra.max(axis=0))
    distances = np.linalg.norm(spectra - goal, axis=1)
    radius = float(np.percentile(np.linalg.norm(members - goal, axis=1), settings.goal_percentile))
    differences = np.diff(spectra, axis=0)
    if not (outside := np.flatnonzero(~is_awake & (distances > radius))).size:
        raise UnavailableError("no window of the lowest dose lies outside the goal")
    starts = rng.choice(outside, settings.n_walkers)
    arrivals = (fits or Fits()).of(
        arrival_steps, spectra[starts], differences[links], bounds, goal, radius, settings.max_steps, rng
    )
    table = pd.DataFrame({"start_distance": distances[starts] / radius, "arrival_s": arrivals * step_s})
    table["limit_s"] = settings.max_steps * step_s

    covariance = np.cov(differences[links].T)
    cumulative = np.cumsum(np.linalg.eigvalsh(covariance)[::-1]) / np.trace(covariance)
    # The paper found that only walks from near the goal arrive.
    is_far = table["start_distance"] >= table["start_distance"].median()
    result = arrival_test(
        int(np.isfinite(arrivals).sum()), len(arrivals), settings.rare_share, confidence
    ).at(
        magnitude=100 * table.loc[is_far, "arrival_s"].notna().mean(),
        arrived_share=np.isfinite(arrivals).mean(),
        radius_db=radius,
        log10_volume_share=log10_volume_share(bounds, radius),
        n_dimensions_70=np.searchsorted(cumulative, 0.7) + 1,
    )
    autocorrelation = step_autocorrelation(differences, links, _LAGS)
    arrays = {"covariance": covariance, "cumulative": cumulative, "autocorrelation": autocorrelation}
    return table, result, arrays | _step_counts(differences[links], covariance)


def _step_counts(steps_db: np.ndarray, covariance: np.ndarray) -> dict[str, np.ndarray]:
    """Count the steps in the plane of each of their leading components and the next, all in the same bins."""
    scores_db = (steps_db @ np.linalg.eigh(covariance)[1][:, ::-1][:, :_SHOWN_COMPONENTS]).T
    edges_db = _REACH_SD * (scores_db[0].std() or 1) * np.linspace(-1, 1, _BINS + 1)
    counts = [np.histogram2d(first, second, edges_db)[0] for first, second in pairwise(scores_db)]
    return {"step_counts": np.array(counts), "step_edges_db": edges_db}


def arrival_test(n_arrived: int, n_walks: int, rare_share: float, confidence: float = 0.95) -> TestResult:
    """Test the share of walks that arrive against the share that counts as rare."""
    share = n_arrived / n_walks

    def p_against(expected: float) -> float:
        return float(scipy.stats.binomtest(n_arrived, n_walks, expected).pvalue)

    low, high = (
        end
        if share == end
        else scipy.optimize.bisect(lambda at: p_against(at) - (1 - confidence), share, end)
        for end in (0, 1)
    )
    result = TestResult(
        test="binomial",
        n=n_walks,
        unit="walk",
        estimate=100 * share,
        null_value=100 * rare_share,
        statistic=share - rare_share,
        p_own=p_against(rare_share),
        summary=f"{n_arrived:,} of {counted(n_walks, 'walk')} arrived",
    )
    return result.with_interval(100 * low, 100 * high, "binomial", confidence)
