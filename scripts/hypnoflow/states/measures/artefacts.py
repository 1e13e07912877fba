"""What artefacts have cost a recording in each condition, and whether many have been left in it."""

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.dsp.artefacts import FRAME_S
from hypnoflow.io.artefact_settings import ArtefactSettings
from hypnoflow.io.artefacts import search_artefacts
from hypnoflow.io.events import Event, clear_of_bad_spans
from hypnoflow.io.signal import Signal
from hypnoflow.states.plan.window_columns import EVENT_CONDITION

_MOST_CHANNELS, _MOST_S = 4, 1800
_STRETCH_S = 30
_MANY_SHARE, _FEWEST = 0.1, 3


def lost_by_cause(
    windows: pd.DataFrame, window_s: float, events: list[Event], conditions: np.ndarray | None
) -> pd.DataFrame:
    """Count the windows of each condition that each cause took. The cause of those that are kept is `none`.

    A window with bad spans goes to the label of the one that covers most of it.
    """
    starts_s, causes = windows["time_s"].to_numpy() - window_s / 2, windows["left_out"].to_numpy(copy=True)
    most_s = np.full(len(causes), -np.inf)
    for event in (one for one in events if one.is_bad):
        rows = np.flatnonzero(~clear_of_bad_spans([event], starts_s, starts_s + window_s))
        stop_s = event.onset_s + event.duration_s
        covered_s = np.minimum(starts_s[rows] + window_s, stop_s) - np.maximum(starts_s[rows], event.onset_s)
        causes[rows[covered_s > most_s[rows]]] = event.label
        most_s[rows] = np.maximum(most_s[rows], covered_s)
    table = pd.DataFrame({"cause": np.where(causes == "", "none", causes)})
    table[EVENT_CONDITION] = "" if conditions is None else conditions
    counts = table.groupby([EVENT_CONDITION, "cause"]).size().rename("n_windows").reset_index()
    return counts.assign(
        share=counts["n_windows"] / counts.groupby(EVENT_CONDITION)["n_windows"].transform("sum")
    )


def flag_unmarked_artefacts(
    signal: Signal, channels: list[str], span_s: tuple[float, float], events: list[Event], notes: Notes
) -> None:
    """Flag a recording of which `clean.artefacts` would take much. A sample of channels and time tells."""
    if signal.is_searched:
        return
    some = channels[:: -(-len(channels) // _MOST_CHANNELS)]
    search = search_artefacts(
        signal, some, signal.samples_within(*span_s), events, ArtefactSettings(), _MOST_S
    )
    starts_s, firsts = search.edges_s[:-1], np.arange(0, len(search.edges_s) - 1, round(_STRETCH_S / FRAME_S))
    is_left_out = search.is_still.any(axis=0) | ~clear_of_bad_spans(events, starts_s, starts_s + FRAME_S)
    is_used = ~np.logical_or.reduceat(is_left_out, firsts)
    n_spoilt = np.sum(np.logical_or.reduceat(search.artefacts.any(axis=0), firsts) & is_used)
    if n_spoilt >= max(_FEWEST, _MANY_SHARE * is_used.sum()):
        notes.flag(
            Concern.UNMARKED_ARTEFACTS,
            f"{n_spoilt / is_used.sum():.0%} of its stretches of {_STRETCH_S} s hold what looks like blinks, "
            "muscle, jumps or cautery, and count as clean; clean.artefacts would leave them out",
        )
