"""What `states` has replaced: its columns, glossary and presentation, and its older search for faults."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from hypnoflow.io.signal import Signal
from hypnoflow.states.findings.questions import ON_STATES
from hypnoflow.states.measures.faults import channel_faults, survey_channels
from hypnoflow.states.measures.spectrogram import write_spectrogram
from hypnoflow.states.plan.analysis import ANALYSIS
from hypnoflow.states.plan.measures import COVARIATE_TABLES, MEASURES, STATE_TABLES, depth_columns
from hypnoflow.states.plan.settings import DepthSettings, SpectrogramSettings
from hypnoflow.states.plan.window_columns import DEPTH_LEVELS as DEPTH_LEVELS
from hypnoflow.states.plan.window_columns import EVENT_CONDITION as EVENT_CONDITION
from hypnoflow.states.plan.window_columns import FurtherColumns as FurtherColumns
from hypnoflow.states.plan.window_columns import power_column as power_column
from hypnoflow.states.plan.windows import WindowPlan
from hypnoflow.states.sliding_spectrum import SlidingSpectrum
from hypnoflow.study.glossary import Use

GLOSSARY, PRESENTATION, QUESTIONS = MEASURES, ANALYSIS.presentation, ON_STATES
FACTS, LABELS = tuple(MEASURES.names(Use.FACT)), MEASURES.labels(Use.COMPARED)
OF_TESTS, OF_WINDOWS = MEASURES.columns_of("tests"), tuple(MEASURES.columns_of("windows"))
OF_STATES = {table.name: MEASURES.columns_of(table.name) for table in STATE_TABLES}
OF_COVARIATES = {table.name: MEASURES.columns_of(table.name) for table in COVARIATE_TABLES}


def depth_labels(bands: Iterable[str]) -> dict[str, str]:
    depth = DepthSettings().model_copy(update={"bands": dict.fromkeys(bands)})
    return {name: MEASURES.label(name) for name in depth_columns(depth)}


def extreme_values(signal: Signal, channel: str, span_s: tuple[float, float]) -> tuple[float, float]:
    low, high = survey_channels(signal, [channel], span_s).rails[0]
    return low, high


def write_power(
    file: Path,
    signal: Signal,
    plan: WindowPlan,
    transform: SlidingSpectrum,
    span_s: tuple[float, float],
    settings: SpectrogramSettings,
) -> np.ndarray:
    write_spectrogram(file, signal, plan, transform, span_s)
    survey, limits = survey_channels(signal, plan.channels, span_s), settings.artifacts
    flat_s = limits.flat if limits else plan.length / plan.sfreq_hz
    faults = [flags.any(axis=0) for flags in channel_faults(signal, plan, span_s, survey, flat_s, limits)]
    return np.select(faults, ["dropout", "clipped"], "").astype(object)
