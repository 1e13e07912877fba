"""The further measures of depth beside other implementations, on the first 30 s of real scalp recordings.

Install mne-connectivity, and then: python -m benchmarks.further_depth FOLDER_OF_EDF_FILES
"""

import argparse
import warnings
from pathlib import Path
from typing import get_args

import mne
import numpy as np
import pandas as pd
from scipy import integrate, signal

from hypnoflow.core.notes import Adapter
from hypnoflow.io.signal import Signal
from hypnoflow.states.measures.depth import DepthMeasurer
from hypnoflow.states.plan.settings import DepthSettings, FurtherMeasure, SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, plan_windows

WINDOW_S = 30


def by_our_code(raw: mne.io.BaseRaw) -> pd.DataFrame:
    recording, adapter = Signal("continuous", raw), Adapter("states")
    plan = plan_windows(recording, SheetRow(stop_s=WINDOW_S), SpectrogramSettings(window=WINDOW_S), adapter)
    measurer = DepthMeasurer(
        recording, plan, (0, WINDOW_S), DepthSettings(further=get_args(FurtherMeasure)), adapter
    )
    return measurer.measure(np.ones(1, bool), np.array([""])).channels


def by_other_code(raw: mne.io.BaseRaw) -> pd.DataFrame:
    """Measure each channel with SciPy, FOOOF, AntroPy and MNE-Connectivity."""
    import antropy
    from mne_connectivity import spectral_connectivity_epochs

    with warnings.catch_warnings(record=True):  # FOOOF turns its own deprecation warning on
        from fooof import FOOOF

    rate = round(raw.info["sfreq"])
    traces_uv, rows = 1e6 * raw.get_data(stop=WINDOW_S * rate), []
    for trace_uv in traces_uv:
        hz, density = signal.welch(trace_uv, rate, nperseg=4 * rate, noverlap=3 * rate)
        total = np.interp([0.5, 8, 13, 40], hz, integrate.cumulative_trapezoid(density, hz, initial=0))
        model = FOOOF(peak_width_limits=(1, 8), max_n_peaks=4, min_peak_height=0.2, verbose=False)
        model.fit(hz, density, (1, 40))
        heights = [height for centre_hz, height, _ in model.peak_params_ if 7 <= centre_hz <= 14]
        passing = signal.butter(4, (0.5, 40), "bandpass", fs=100, output="sos")
        segments = signal.sosfiltfilt(passing, signal.resample(trace_uv, WINDOW_S * 100))[:2800].reshape(
            -1, 400
        )
        rows.append(
            {
                "relative_power_alpha": (total[2] - total[1]) / (total[3] - total[0]),
                "alpha_peak_power_db": 10 * max(heights, default=np.nan),
                "permutation_entropy": np.mean(
                    [antropy.perm_entropy(one, normalize=True) for one in segments]
                ),
            }
        )
    epochs = traces_uv.reshape(len(traces_uv), -1, 2 * rate).swapaxes(0, 1)
    pairs = spectral_connectivity_epochs(
        epochs, method="wpli2_debiased", mode="fourier", sfreq=rate, fmin=8, fmax=12.5, faverage=True
    ).get_data("dense")[..., 0]
    return pd.DataFrame(rows).assign(wpli_alpha=(pairs + pairs.T).sum(axis=0) / (len(pairs) - 1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    mne.set_log_level("ERROR")
    raws = [mne.io.read_raw_edf(file) for file in sorted(parser.parse_args().folder.glob("*.edf"))]
    theirs = pd.concat(map(by_other_code, raws), ignore_index=True)
    ours = pd.concat(map(by_our_code, raws), ignore_index=True)[theirs.columns]
    errors = (ours - theirs).abs()
    print(pd.DataFrame({"n": errors.count(), "r": ours.corrwith(theirs), "median": errors.median()}).round(4))


if __name__ == "__main__":
    main()
