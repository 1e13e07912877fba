"""Step: random walks from the spectra of the lowest dose towards the awake state."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from hypnoflow.core.errors import InputError, UnavailableError, suggestion
from hypnoflow.core.seeds import generator
from hypnoflow.io.signal import find_channel
from hypnoflow.io.tables import read_table, write_table
from hypnoflow.states.findings import network
from hypnoflow.states.measures.record import Space
from hypnoflow.states.plan.columns import OF_TESTS
from hypnoflow.states.plan.settings import WalkingSettings, WalkSettings
from hypnoflow.states.random_walk import arrival_steps, log10_volume_share

_LAGS = 100


def run(
    *,
    spectrograms: list[Path],
    components: Path,
    windows: Path,
    summary: Path,
    labels: list[dict[str, str]],
    settings: WalkingSettings,
    seed: int,
    simulated: bool,
    walkers: Path,
    walk: Path,
    arrays: Path,
) -> None:
    table = pd.DataFrame(columns=["start_distance", "arrival_s", "limit_s"])
    saved: dict[str, np.ndarray] = {}
    try:
        space, awake = Space.load(components), next(iter(read_table(summary)["awake_state"]), np.nan)
        if settings.walk is None or space is None or pd.isna(awake):
            raise UnavailableError(
                "there is no awake state, for want of doses and awake events"
                if settings.walk
                else "states.walk is null"
            )
        every = read_table(windows)
        if every["dose"].isna().all():
            raise UnavailableError("it starts from the lowest dose, and there are no doses")
        every["state"] = every["state"].where(network.at_lowest_dose(every))
        folders = {label["recording"]: folder for label, folder in zip(labels, spectrograms, strict=True)}
        spectra = _spectra(every, space, folders, settings.walk)
        table, row, saved = _walk(
            spectra, every, int(awake), space.step_s, settings.walk, generator(seed, "states", "walk")
        )
    except UnavailableError as reason:
        row = {"reason": str(reason)}
    write_table(table, walkers, simulated=simulated)
    names = [*OF_TESTS, "arrived_share", "radius_db", "log10_volume_share", "n_dimensions_70"]
    write_table(pd.DataFrame([{"question": "arrival"} | row], columns=names), walk, simulated=simulated)
    np.savez(arrays, allow_pickle=False, **saved)


def _spectra(
    windows: pd.DataFrame, space: Space, folders: dict[str, Path], settings: WalkSettings
) -> np.ndarray:
    """One channel's, for the windows that have a state."""
    channels, parts = space.channels.tolist(), []
    if (channel := find_channel(settings.channel or channels[0], channels)) is None:
        hint = suggestion(str(settings.channel), channels)
        raise InputError(f"states.walk.channel: '{settings.channel}' is not analysed; {hint}")
    for (recording, subject), own in windows.groupby(["recording", "subject"], sort=False):
        used = own["state"].notna().to_numpy()
        for rows, values in space.deviations(folders[recording], subject) if used.any() else ():
            parts.append(
                values[used[rows]]
                .reshape(-1, len(channels), len(space.frequencies_hz))[:, channels.index(channel)]
                .astype(np.float32)
            )
    return np.vstack(parts) if parts else np.empty((0, len(space.frequencies_hz)))


def _walk(
    spectra: np.ndarray,
    windows: pd.DataFrame,
    awake: int,
    step_s: float,
    settings: WalkSettings,
    rng: np.random.Generator,
) -> tuple[pd.DataFrame, dict[str, Any], dict[str, np.ndarray]]:
    states, links = network.sequence_of(windows)
    links, is_awake = np.r_[links, False][states >= 0][:-1], states[states >= 0] == awake - 1
    if is_awake.sum() < 2 or links.sum() < 2:
        raise UnavailableError("the awake state hardly occurs at the lowest dose")
    goal, bounds = spectra[is_awake].mean(axis=0), (spectra.min(axis=0), spectra.max(axis=0))
    distances = np.linalg.norm(spectra - goal, axis=1)
    radius, differences = (
        float(np.percentile(distances[is_awake], settings.goal_percentile)),
        np.diff(spectra, axis=0),
    )
    if not (outside := np.flatnonzero(~is_awake & (distances > radius))).size:
        raise UnavailableError("no window of the lowest dose lies outside the goal")
    starts = rng.choice(outside, settings.n_walkers)
    arrivals = arrival_steps(
        spectra[starts], differences[links], bounds, goal, radius, settings.max_steps, rng
    )
    table = pd.DataFrame(
        {
            "start_distance": distances[starts] / radius,
            "arrival_s": arrivals * step_s,
            "limit_s": settings.max_steps * step_s,
        }
    )

    covariance, share = np.cov(differences[links].T), np.isfinite(arrivals).mean()
    cumulative = np.cumsum(np.linalg.eigvalsh(covariance)[::-1]) / np.trace(covariance)
    stretch, centred, autocorrelation = (
        np.cumsum(~links),
        (differences - differences[links].mean(axis=0)) / differences[links].std(axis=0),
        [],
    )
    for lag in range(min(_LAGS, len(links) - 1) + 1):
        first, second = slice(0, len(links) - lag), slice(lag, None)
        unbroken = links[first] & links[second] & (stretch[first] == stretch[second])
        autocorrelation.append(
            np.mean(centred[first][unbroken] * centred[second][unbroken], axis=0)
            if unbroken.any()
            else np.nan * goal
        )
    row = {
        "n": len(arrivals),
        "estimate": share - 0.5,
        "statistic": share - 0.5,
        "test": "binomial",
        "summary": f"{share:.0%} arrive",
    }
    row |= {
        "p": stats.binomtest(int(np.isfinite(arrivals).sum()), len(arrivals)).pvalue,
        "arrived_share": share,
        "radius_db": radius,
    }
    row |= {
        "log10_volume_share": log10_volume_share(bounds, radius),
        "n_dimensions_70": np.searchsorted(cumulative, 0.7) + 1,
    }
    return (
        table,
        row,
        {"covariance": covariance, "cumulative": cumulative, "autocorrelation": np.array(autocorrelation)},
    )
