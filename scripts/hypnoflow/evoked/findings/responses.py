"""Where and when the mean response differs between the levels of each contrast."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes, span
from hypnoflow.evoked.plan.measures import MEASURES
from hypnoflow.evoked.plan.result_names import RESPONSE_TEST
from hypnoflow.evoked.plan.settings import ResponseTestSettings
from hypnoflow.group.places import Family, PlaceContrast, contrasts_at_places
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.glossary import Term
from hypnoflow.study.prose import number
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of

# Sample times are rounded to this many decimals, so that those of two recordings can be equal.
_DECIMALS = 9
_PLACE = ["channel", "time_s"]


def save_responses(
    file: Path, channels: pd.DataFrame, arrays: Mapping[str, Path], window: tuple[float, float] | None
) -> None:
    """Save every recording's mean response within a window, at the sample times of the slowest recording.

    `channels` is channels.tsv, and `arrays` holds each recording's file. A channel that only one subject has
    can give no test, and is left out.
    """
    n_subjects = channels.groupby("channel", sort=False)["subject"].nunique()
    names = n_subjects.index[n_subjects > 1]
    traces = {}
    for recording, path in arrays.items() if window and len(names) else ():
        with np.load(path) as own:
            traces[recording] = (own["times_s"].round(_DECIMALS), path)
    times_s = _shared_times([own_s for own_s, _ in traces.values()], window) if window else np.empty(0)
    responses_uv = np.full((len(traces), len(names), len(times_s)), np.nan, dtype=np.float32)
    by_recording = channels.groupby("recording")["channel"]
    for response_uv, (recording, (own_s, path)) in zip(responses_uv, traces.items(), strict=True):
        rows = names.get_indexer(by_recording.get_group(recording))
        with np.load(path) as own:
            for row, trace_uv in zip(rows[rows >= 0], own["evoked_uv"][rows >= 0], strict=True):
                response_uv[row] = np.interp(times_s, own_s, trace_uv, left=np.nan, right=np.nan)
    labels = {"recordings": np.array(list(traces), dtype=str), "channels": names.to_numpy(dtype=str)}
    with file.open("wb") as opened:
        np.savez(opened, allow_pickle=False, times_s=times_s, responses_uv=responses_uv, **labels)


def load_responses(file: Path) -> pd.DataFrame:
    """Return a row for each recording, and a column for each channel and time."""
    with np.load(file) as saved:
        places = pd.MultiIndex.from_product([saved["channels"], saved["times_s"]], names=_PLACE)
        flat_uv = saved["responses_uv"].reshape(len(saved["recordings"]), len(places))
        return pd.DataFrame(flat_uv.astype(float), saved["recordings"], places)


def response_tables(
    recordings: pd.DataFrame,
    responses: pd.DataFrame,
    contrasts: Mapping[str, Contrast],
    settings: ResponseTestSettings | None,
    seed: int,
    notes: Notes,
) -> dict[str, pd.DataFrame]:
    """Return the tables `response_differences`, of every sample, and `response_tests`, which sums it up."""
    samples, tests = [], list[TestResult]()
    if settings:
        values, places = (
            responses.reindex(recordings["recording"]).set_axis(recordings.index),
            responses.columns,
        )
        family: Family = "channels and times"
        for found in contrasts_at_places(recordings, values, contrasts, family, settings=settings, seed=seed):
            cells = {"n": found.n, "estimate": found.estimates, "statistic": found.tests.statistic}
            samples.append(places.to_frame(index=False).assign(contrast=found.name, **cells, p=found.tests.p))
            tests += _stretches(found, samples[-1])
    columns = MEASURES.columns_of("response_differences")
    differences = pd.concat(samples)[columns].dropna(subset="p") if samples else pd.DataFrame(columns=columns)
    if differences.empty:
        notes.unavailable[RESPONSE_TEST] = _why_untested(settings)
    return {
        "response_differences": differences,
        "response_tests": table_of(tests, MEASURES.columns_of("response_tests")),
    }


def _why_untested(settings: ResponseTestSettings | None) -> str:
    if settings is None:
        return "it is switched off (evoked.response_test)"
    return f"no contrast has several subjects who share a channel within {span(settings.window, 's')}"


def _shared_times(own_times_s: list[np.ndarray], window: tuple[float, float]) -> np.ndarray:
    if not own_times_s:
        return np.empty(0)
    # Of equally slow ones, that with the longest trials.
    slowest_s = max(own_times_s, key=lambda own_s: (round(own_s[1] - own_s[0], 7), len(own_s)))
    return np.asarray(slowest_s[(slowest_s >= window[0]) & (slowest_s <= window[1])])


def _stretches(found: PlaceContrast, samples: pd.DataFrame) -> Iterator[TestResult]:
    """Yield each channel's significant stretches at their clearest moments, or else its clearest moment."""
    for channel, own in samples.groupby("channel", sort=False):
        signs = np.sign(own["statistic"]).where(own["p"] < ALPHA, 0)
        stretches = [rows for _, rows in own[signs != 0].groupby(signs.diff().ne(0).cumsum())]
        for rows in stretches or [own]:
            clearest = rows.index[np.lexsort((-rows["statistic"].abs(), rows["p"]))[0]]
            time_s = float(rows["time_s"][clearest])
            start_s, stop_s = rows["time_s"].iloc[[0, -1]] if stretches else (math.nan, math.nan)
            result = found.result(clearest, Term(f"Mean response at {channel}, {number(time_s)} s", "µV"))
            yield result.at(channel=channel, time_s=time_s, start_s=start_s, stop_s=stop_s)
