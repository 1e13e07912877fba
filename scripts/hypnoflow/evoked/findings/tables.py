"""Every recording's measures as tidy tables."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Label, Notes
from hypnoflow.evoked.measures.positions import positions_mm, region_of
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.plan.measures import MEASURES, Role
from hypnoflow.evoked.plan.result_columns import GLOBAL_FIELD, FieldColumns, control_columns, measure_columns
from hypnoflow.evoked.plan.settings import LayoutSettings
from hypnoflow.evoked.similarity import response_similarity
from hypnoflow.group.controls import CONTROL_COLUMNS
from hypnoflow.io.labels import channel_keys, channels_alike
from hypnoflow.io.tables import IDENTIFIERS, recording_table
from hypnoflow.study.glossary import Use

_NOTED_BEFORE_PCIST = ("early response", "slow component", "slow RMS")


def measure_tables(
    analysed: dict[Path, Label],
    labels: list[Label],
    series: frozenset[str],
    bands: list[str],
    settings: LayoutSettings,
    split_by: Sequence[str] = (),
    field: FieldColumns = GLOBAL_FIELD,
    loaded: Mapping[Path, Measures] | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the tables `recordings`, `channels`, `pcist_time` and `controls`, from the folders.

    Each has the columns `split_by` of the labels, which tell the parts of a file apart. The measures
    are read from the folders, unless they are given as `loaded`.
    """
    identifiers = [*IDENTIFIERS, *split_by]
    recordings, channels, over_time, controls = [], [], [], []
    for folder, label in analysed.items():
        measures = loaded[folder] if loaded else Measures.load(folder)
        identity = {column: label[column] for column in identifiers}
        by_channel = pd.DataFrame(measures.of_channels, index=measures.channels)
        in_series = {"in_series": label["recording"] in series}
        # Peaks of opposite signs would cancel in a mean over channels.
        means = by_channel.drop(columns=field.of_channels, errors="ignore").mean().to_dict()
        recordings.append(label | in_series | means | measures.of_recording)
        over_time += [identity | window for window in measures.over_time]
        controls += [identity | row for row in measures.controls]
        positions = positions_mm(measures.channels, measures.positions_m, settings)
        values = by_channel.to_numpy().tolist()
        for name, (x_mm, y_mm), own in zip(measures.channels, positions, values, strict=True):
            region = region_of(name, settings, measures.channels)
            facts = {"channel": name, "region": region, "x_mm": x_mm, "y_mm": y_mm}
            channels.append(identity | facts | dict(zip(measures.of_channels, own, strict=True)))
    measured = [*measure_columns(bands), *control_columns(bands)]
    names = [
        *identifiers,
        *MEASURES.names(Role.OF_CHANNEL),
        *(name for name in measured if name not in MEASURES.names(Role.OF_RECORDING)),
        *field.of_channels,
    ]
    return {
        "recordings": recording_table(
            recordings, labels, MEASURES.names(Use.FACT), [*measured, *field.of_recordings]
        ),
        "channels": pd.DataFrame(channels, columns=names).assign(
            channel=channels_alike(*([row[key] for row in channels] for key in ("recording", "channel")))
        ),
        "pcist_time": pd.DataFrame(over_time, columns=[*identifiers, "start_s", "stop_s", "pcist"]),
        "controls": pd.DataFrame(controls, columns=[*CONTROL_COLUMNS, *split_by]),
    }


def notes_with_pcist(notes: Notes, of_pcist: Notes) -> Notes:
    """Join the notes of a recording's features and of its PCIst, in the order of the measures."""
    earlier = {name: why for name, why in notes.unavailable.items() if name in _NOTED_BEFORE_PCIST}
    own = {name: why for name, why in of_pcist.unavailable.items() if name not in notes.unavailable}
    return Notes(
        list(dict.fromkeys([*of_pcist.notices, *notes.notices])),
        earlier | own | notes.unavailable,
        notes.exclusion,
        notes.losses,
    )


def session_similarity(
    recordings: pd.DataFrame, arrays: Mapping[str, Path], split_by: Sequence[str] = ()
) -> pd.DataFrame:
    """Return how alike the responses of one subject in one condition are in each pair of sessions.

    The two recordings must also agree in the columns `split_by`. `arrays` holds each one's file.
    """
    rows, standard = [], recordings[recordings["in_series"].eq(False)].dropna(subset="split_half_r")
    keys = ["subject", "condition", *split_by]
    alike = standard[["recording", "session", *keys]].groupby(keys, sort=False)
    pairs = (pair for _, group in alike for pair in combinations(group.itertuples(), 2))
    for first, second in sorted(pairs, key=lambda pair: (pair[0].Index, pair[1].Index)):
        if first.session != second.session:
            r = _similarity(arrays[first.recording], arrays[second.recording])
            rows.append((first.subject, first.condition, first.recording, second.recording, r))
    return pd.DataFrame(rows, columns=["subject", "condition", "first", "second", "r"])


def _similarity(first_file: Path, second_file: Path) -> float:
    with np.load(first_file) as first, np.load(second_file) as second:
        times_s = first["halves_times_s"]
        responses = [
            {
                key: np.interp(times_s, arrays["times_s"], trace)
                for key, trace in zip(
                    channel_keys(arrays["channels"].tolist()), arrays["evoked_uv"], strict=True
                )
            }
            for arrays in (first, second)
        ]
    shared = [name for name in responses[0] if name in responses[1]]
    if not shared:
        return np.nan
    return response_similarity(*(np.array([response[name] for name in shared]) for response in responses))
