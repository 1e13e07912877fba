"""Whether `states` finds a rate of breathing in the real ECG's beats, and a drift in such rates."""

from functools import cache, partial
from pathlib import Path

import mne
import numpy as np
import pandas as pd
import wfdb
from scipy import signal

from benchmarks.calibration.design import DATA, Line, Outcomes, Study, outcomes_of
from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.signal import Signal
from hypnoflow.states.findings import breathing
from hypnoflow.states.measures.breathing import measure_breathing
from hypnoflow.states.plan.settings import RespirationSettings, SpectrogramSettings
from hypnoflow.states.respiration import r_waves

_SFREQ_HZ, _HAS_RATE = 125, "a rate of breathing"


@cache
def _real_beats() -> list[np.ndarray]:
    record = wfdb.rdrecord(str(DATA / "ecg-respiration/03700181"), channel_names=["MCL1"])
    ecg = np.nan_to_num(record.p_signal[:, 0])
    peaks = np.rint(r_waves(ecg, _SFREQ_HZ)[0] * _SFREQ_HZ).astype(int)
    return np.split(ecg, (peaks[1:] + peaks[:-1]) // 2)[1:-1]


def shuffled_beats(rng: np.random.Generator, scratch: Path, *, depth: float, wander: float = 0) -> Outcomes:
    """Sway five minutes of shuffled beats 4 to 30 times a minute. A rate counts if it is that one."""
    beats, per_min = _real_beats(), rng.uniform(4, 30)
    ecg = np.concatenate([beats[one] for one in rng.permutation(len(beats))])[: 300 * _SFREQ_HZ]
    phases = 2 * np.pi * per_min / 60 * np.arange(len(ecg)) / _SFREQ_HZ
    walk = np.cumsum(rng.normal(size=len(ecg)))
    ecg = ecg * (
        1 + depth * (np.sin(phases) + 0.4 * np.sin(2 * phases)) + wander * (walk - walk.mean()) / walk.std()
    )
    raw = mne.io.RawArray(1e-3 * ecg[np.newaxis], mne.create_info(1, _SFREQ_HZ, "ecg"), verbose="ERROR")
    settings = SpectrogramSettings(respiration=RespirationSettings(step=5))
    try:
        found = measure_breathing(Signal("continuous", raw), [], (0, 300), settings)[
            "breaths_per_min"
        ].median()
    except UnavailableError:
        return {_HAS_RATE: 0}
    return {_HAS_RATE: float(not depth or abs(found - per_min) < 0.5)}


def rates(rng: np.random.Generator, scratch: Path, *, drift: float) -> Outcomes:
    """Each of six subjects' rates wanders through five doses, and may rise by `drift` within each."""
    wander = signal.lfilter([0.5], [1, -0.98], rng.normal(size=(6, 400)))[:, 200:]
    table = pd.DataFrame({"subject": np.repeat(range(6), 200), "time_s": np.tile(range(200), 6)})
    rising = drift * (table["time_s"] % 40) / 40
    parts = breathing.part_table(
        table.assign(dose=table["time_s"] // 40, breaths_per_min=60 + wander.ravel() + rising), 4
    )
    found = outcomes_of("breathing differs within a dose", breathing.steadiness_test(parts))
    return found | outcomes_of("breathing drifts", breathing.drift_test(parts))


SWAYED = Study("a sway of 15%", partial(shuffled_beats, depth=0.15), 100)
WANDERING = Study("rates that wander", partial(rates, drift=0), 400)
RISING = Study("rates that rise by 7%", partial(rates, drift=4), 100)
LINES = [
    Line(_HAS_RATE, Study("real beats in random order", partial(shuffled_beats, depth=0), 400), SWAYED),
    Line(
        _HAS_RATE,
        Study("the same, of wandering height", partial(shuffled_beats, depth=0, wander=0.15), 400),
        SWAYED,
    ),
    *(Line(test, WANDERING, RISING) for test in ("breathing differs within a dose", "breathing drifts")),
]
