"""Step: the time–position r of one run's segments along the control directions, for the paper's limit."""

from pathlib import Path

import numpy as np

from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.json_files import write_json
from hypnoflow.waves.measures.propagations import all_directions, fixed_directions
from hypnoflow.waves.measures.record import CONTROLS, Fit
from hypnoflow.waves.measures.signals import reload_signals
from hypnoflow.waves.measures.travel import SegmentScorer, global_rows, read_segments
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import DirectionSettings
from hypnoflow.waves.plan.sources import Source


def run(
    *,
    source: Source,
    profiles: Path,
    layout: Path,
    fit: Path,
    subject: str | None,
    settings: DirectionSettings,
    seed: int,
    correlations: Path,
) -> None:
    by_band = {}
    if not Notes.load(profiles).exclusion:
        shared, fits = Layout.load(layout), Fit.load_all(fit)
        signals = reload_signals(source, profiles, layout, settings)
        fixed = fixed_directions(shared, subject, settings)
        controls = [fixed[name] for name in CONTROLS if name in fixed]
        # One turn alone would set the limit by luck. The first is that of the step that judges this run.
        rng, rotator = generator(seed, "waves", "controls", profiles.name), shared.rotator()
        turns = [rotator.sources(rng) for _ in range(1 if controls else settings.n_rotations)]
        segments = read_segments(profiles)
        for band in sorted(signals.bands.keys() & fits.keys()):
            scorer = SegmentScorer(signals, band, global_rows(segments, band, 0), shared, settings, "paper")
            rotated = [
                all_directions(fixed, fits[band].profile, turn, is_power=source.is_power)["rotated"]
                for turn in turns
            ]
            r = np.concatenate([scorer.along(direction).r for direction in (*controls, *rotated)])
            by_band[band] = r[np.isfinite(r)]
    write_json(correlations, by_band)
