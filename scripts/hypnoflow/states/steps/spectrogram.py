"""Step: one recording to its spectrogram, depth measures and breathing. Some minutes are read at a time."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.threads import on_threads
from hypnoflow.io.electrodes import drawn_points_m
from hypnoflow.io.events import clear_of_bad_spans
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.json_files import write_json
from hypnoflow.io.tables import write_table
from hypnoflow.io.text import same_name
from hypnoflow.states.measures import record
from hypnoflow.states.measures.artefacts import flag_unmarked_artefacts, lost_by_cause
from hypnoflow.states.measures.breathing import breathing_peaks, clear_rates
from hypnoflow.states.measures.covariates import covariate_columns
from hypnoflow.states.measures.depth import DepthMeasurer
from hypnoflow.states.measures.faults import find_faults
from hypnoflow.states.measures.losses import ARTEFACTS, enter_lost_windows
from hypnoflow.states.measures.spectrogram import save_transition, write_spectrogram
from hypnoflow.states.measures.traces import copy_traces
from hypnoflow.states.plan.channels import region_members
from hypnoflow.states.plan.conditions import window_conditions
from hypnoflow.states.plan.hypnogram import events_and_stages
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.window_columns import EVENT_CONDITION
from hypnoflow.states.plan.windows import (
    SheetRow,
    dose_changes,
    doses_at,
    plan_windows,
    span_of,
)
from hypnoflow.states.sliding_spectrum import SlidingSpectrum


def run(
    *,
    ingested: Path,
    row: SheetRow,
    settings: SpectrogramSettings,
    chosen: frozenset[str],
    folder: Path,
    threads: int = 1,
) -> None:
    signal = load_signal(ingested)
    notes = Notes(signal.notices)
    events, span_s = events_and_stages(signal, row, settings, notes), span_of(signal, row)
    changes = dose_changes(events, row, settings)
    with notes.saved_in(folder), on_threads(threads) as scatter:
        with notes.attempt("respiration"):
            peaks = breathing_peaks(signal, events, span_s, settings)
            peaks["dose"] = doses_at(peaks["time_s"], changes)
            write_table(peaks, folder / record.BREATHING_PEAKS_FILE)
            write_table(clear_rates(peaks, settings), folder / record.BREATHING_FILE)
        adapter = Adapter("states", chosen, notes)
        plan = plan_windows(signal, row, settings, adapter)
        window_s, step_s = plan.length / plan.sfreq_hz, plan.step / plan.sfreq_hz
        is_in_bad_span = ~clear_of_bad_spans(events, plan.starts_s, plan.starts_s + window_s)
        faults = find_faults(signal, plan, span_s, is_in_bad_span, settings, adapter)
        plan, is_clean = replace(plan, channels=faults.channels), faults.left_out == ""
        times_s = plan.starts_s + window_s / 2
        windows = pd.DataFrame(
            {"time_s": times_s, "dose": doses_at(times_s, changes), "left_out": faults.left_out}
        )
        enter_lost_windows(notes, windows, window_s, ARTEFACTS)
        if faults.exclusion:
            raise ExcludedError(faults.exclusion)
        tapers = ((settings.tapers + 1) / 2, settings.tapers)
        transform = SlidingSpectrum(plan.length, plan.step, plan.sfreq_hz, *tapers, plan.bins, one_sided=True)
        write_spectrogram(folder / record.POWER_FILE, signal, plan, transform, span_s, scatter)
        write_table(windows, folder / record.WINDOWS_FILE)
        awake = set(map(same_name, settings.awake_events))
        waking = [one.onset_s for one in events if same_name(one.label) in awake]
        about: dict[str, Any] = {
            "channels": plan.channels,
            "frequencies_hz": transform.frequencies_hz,
            "dose_changes": changes,
        }
        about["awake_s"] = [time_s for time_s in waking if span_s[0] <= time_s <= span_s[1]]
        write_json(folder / record.ABOUT_FILE, about | {"window_s": window_s, "step_s": step_s})
        save_transition(folder, signal, plan, is_clean)
        if settings.search:
            copy_traces(signal, plan.channels, span_s, times_s, is_clean).save(folder / record.TRACES_FILE)

        columns = covariate_columns(signal, row, plan, settings.covariates, notes)
        if settings.conditions:
            columns[EVENT_CONDITION] = window_conditions(events, columns, plan, settings.conditions, notes)
        if settings.depth:
            with notes.attempt("depth measures"):
                regions = region_members(settings.regions, plan.channels, notes)
                measurer = DepthMeasurer(
                    signal, plan, span_s, settings.depth, adapter, regions, faults.rounded_flat_s, scatter
                )
                depth = measurer.measure(is_clean, columns.get(EVENT_CONDITION, np.full(len(is_clean), "")))
                columns |= depth.columns
                write_table(depth.channels, folder / record.CHANNELS_FILE)
                if set(plan.channels) <= set(signal.of_types(("eeg",))):
                    np.save(folder / record.POINTS_FILE, 1000 * drawn_points_m(signal, plan.channels))
                write_table(depth.spectra, folder / record.SPECTRA_FILE)
                measurer.save_example(folder / record.DEPTH_EXAMPLE_FILE, columns, is_clean)
        record.save_columns(folder, columns)
        lost = lost_by_cause(windows, window_s, events, columns.get(EVENT_CONDITION))
        write_table(lost, folder / record.ARTEFACTS_FILE)
        flag_unmarked_artefacts(signal, plan.channels, span_s, events, notes)
