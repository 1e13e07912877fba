"""The depth measures on real surgeries: beside other implementations, and their tests on real noise.

Run the example `surgery` of docs/states.md, and then: python -m benchmarks.depth WINDOWS.tsv FOLDER_OF_CASES
"""

import argparse
import warnings
from itertools import groupby, permutations
from pathlib import Path

import mne
import numpy as np
import pandas as pd
from pymatreader import read_mat
from scipy import integrate, signal, stats

from hypnoflow.core.notes import Adapter
from hypnoflow.io.signal import Signal
from hypnoflow.io.tables import read_table
from hypnoflow.states.findings.covariates import relate
from hypnoflow.states.measures.depth import DepthMeasurer
from hypnoflow.states.plan.settings import DepthSettings, SpectrogramSettings
from hypnoflow.states.plan.window_columns import power_column
from hypnoflow.states.plan.windows import SheetRow, plan_windows

SFREQ_HZ, WINDOW_S = 125, 60
BANDS = DepthSettings().bands
# Those that `by_other_code` takes too.
MEASURES = ["sef95_hz", "suppression_ratio", "aperiodic_slope", "alpha_peak_hz", "lempel_ziv"]
MEASURES += map(power_column, BANDS)
# The surgeries have no rhythm here, so any peak is a false one.
EMPTY_BAND_HZ = (30, 37)


def by_other_code(eeg_uv: np.ndarray, start_s: int) -> dict[str, float]:
    """Measure one window with SciPy, FOOOF, AntroPy and a plain loop. Only AntroPy gets a resampled trace."""
    import antropy

    with warnings.catch_warnings(record=True):  # FOOOF turns its own deprecation warning on
        from fooof import FOOOF

    window = slice(start_s * SFREQ_HZ, (start_s + WINDOW_S) * SFREQ_HZ)
    hz, density = signal.welch(eeg_uv[window], SFREQ_HZ, nperseg=4 * SFREQ_HZ, noverlap=3 * SFREQ_HZ)
    total = integrate.cumulative_trapezoid(density, hz, initial=0)
    found = {
        f"power_{name}_db": 10 * np.log10(np.ptp(np.interp(band_hz, hz, total)))
        for name, band_hz in BANDS.items()
    }
    found["sef95_hz"] = np.interp(np.interp([0.5, 40], hz, total) @ [0.05, 0.95], total, hz)

    model = FOOOF(peak_width_limits=(1, 8), max_n_peaks=4, min_peak_height=0.2, verbose=False)
    model.fit(hz, density, (1, 40))
    peaks = [(height, centre_hz) for centre_hz, height, _ in model.peak_params_ if 7 <= centre_hz <= 14]
    found |= {
        "aperiodic_slope": -model.aperiodic_params_[1],
        "alpha_peak_hz": max(peaks)[1] if peaks else np.nan,
    }

    trace = _filtered(eeg_uv, (0.5, 40))
    found["suppression_ratio"] = _suppression_ratio(trace, window)
    segments = signal.resample(trace[window], WINDOW_S * 100).reshape(-1, 400)
    bits = (segments > np.median(segments, axis=1, keepdims=True)).astype(int)
    return found | {"lempel_ziv": np.mean([antropy.lziv_complexity(one, normalize=True) for one in bits])}


def _filtered(trace: np.ndarray, band_hz: tuple[float, float]) -> np.ndarray:
    return signal.sosfiltfilt(signal.butter(4, band_hz, "bandpass", fs=SFREQ_HZ, output="sos"), trace)


def _suppression_ratio(trace: np.ndarray, window: slice) -> float:
    first = max(window.start - 10 * SFREQ_HZ, 0)
    trace, window = (
        trace[first : window.stop + 10 * SFREQ_HZ],
        slice(window.start - first, window.stop - first),
    )
    fast, rhythms = _filtered(trace, (13, 60)), pd.Series(_filtered(trace, (8, 20)))
    n_suppressed, n_known = 0, window.stop - window.start
    for is_low, indices in groupby(range(window.start, window.stop), lambda index: abs(trace[index]) <= 5):
        if len(run := list(indices)) < SFREQ_HZ / 2 or not is_low:
            continue
        around = rhythms[max(run[0] - 7 * SFREQ_HZ, 0) : run[-1] + 7 * SFREQ_HZ]
        if np.median(np.abs(trace[run])) < 0.1:
            n_known -= len(run)
        elif fast[run].std() <= 0.75 or around.rolling(SFREQ_HZ).std().max() > 4 * rhythms[run].std():
            n_suppressed += len(run)
    return n_suppressed / n_known


def agreement(windows: pd.DataFrame, cases: Path, every_s: int = WINDOW_S) -> pd.DataFrame:
    """Compare each measure with `by_other_code`, in clean windows that start `every_s` apart."""
    ours = windows[((windows["time_s"] - WINDOW_S / 2) % every_s == 0) & windows["sef95_hz"].notna()]
    eeg_uv = {subject: read_mat(cases / f"{subject}.mat")["EEG"] for subject in ours["subject"].unique()}
    theirs = [by_other_code(eeg_uv[one.subject], int(one.time_s - WINDOW_S / 2)) for one in ours.itertuples()]
    ours, theirs = ours[MEASURES], pd.DataFrame(theirs, ours.index)[MEASURES]
    errors = (ours - theirs).abs()
    columns = {"n": errors.count(), "r": ours.corrwith(theirs), "bias": (ours - theirs).median()}
    return pd.DataFrame(columns | {"median": errors.median(), "p95": errors.quantile(0.95)})


def peak_rates(windows: pd.DataFrame, cases: Path, rng: np.random.Generator) -> dict[str, float]:
    """Return how often a peak is found in an empty band, and with a rhythm 5 dB above it planted there."""
    found: dict[str, list[bool]] = {"false peaks": [], "planted peaks": []}
    clean = windows[((windows["time_s"] - WINDOW_S / 2) % WINDOW_S == 0) & windows["left_out"].isna()]
    for subject, rows in clean.groupby("subject"):
        eeg_uv = read_mat(cases / f"{subject}.mat")["EEG"]
        for first in ((rows["time_s"] - WINDOW_S / 2) * SFREQ_HZ).astype(int):
            trace = eeg_uv[first : first + WINDOW_S * SFREQ_HZ]
            fine_hz, spectrum = np.fft.rfftfreq(len(trace), 1 / SFREQ_HZ), np.fft.rfft(trace)
            level = np.mean(np.abs(spectrum[np.abs(fine_hz - 33.5) < 1]) ** 2)
            sizes = np.sqrt(level * (10**0.5 - 1) * np.exp(-((fine_hz - 33.5) ** 2) / 2))
            rhythm = np.fft.irfft(sizes * np.exp(2j * np.pi * rng.random(len(sizes))))
            found["false peaks"].append(_has_peak(trace))
            found["planted peaks"].append(_has_peak(trace + rhythm))
    return {name: float(np.mean(own)) for name, own in found.items()} | {"windows": len(clean)}


def _has_peak(trace_uv: np.ndarray) -> bool:
    raw = mne.io.RawArray([1e-6 * trace_uv], mne.create_info(1, SFREQ_HZ, "eeg"), verbose="ERROR")
    recording, adapter = Signal("continuous", raw), Adapter("states")
    plan = plan_windows(recording, SheetRow(), SpectrogramSettings(), adapter)
    measurer = DepthMeasurer(recording, plan, (0, WINDOW_S), DepthSettings(peak_band=EMPTY_BAND_HZ), adapter)
    return bool(np.isfinite(measurer.columns(np.ones(1, bool))["alpha_peak_hz"][0]))


def series_of(windows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Return each subject's BIS, and its states and measures in each window."""
    table = windows[["state", *MEASURES, "bis"]]
    return dict(list(table.groupby(windows["subject"])))


def with_strangers_bis(windows: pd.DataFrame, measures: list[str], rng: np.random.Generator) -> pd.DataFrame:
    """Test the measures in every order in which no patient keeps their own BIS, and by Spearman's own p."""
    subjects, rows = series_of(windows), []
    for order in permutations(subjects):
        if any(one == other for one, other in zip(subjects, order, strict=True)):
            continue
        mixed = {}
        for (name, own), other in zip(subjects.items(), order, strict=True):
            bis = subjects[other]["bis"].to_numpy()
            mixed[name] = own.assign(bis=bis[np.arange(len(own)) * len(bis) // len(own)])
        for measure in measures:
            pairs = next(iter(mixed.values()))[[measure, "bis"]].dropna()
            test = relate(mixed, measure, "bis", 999, rng)[0]
            rows.append((measure, test.n, test.p, stats.spearmanr(pairs).pvalue))
    return pd.DataFrame(rows, columns=["measure", "n", "p", "p_over_windows"])


def dose_rates(windows: pd.DataFrame, rng: np.random.Generator, n_studies: int = 1000) -> dict[str, float]:
    """Return how often ten half surgeries follow five doses in random order, bare and with an effect."""
    halves = [
        half
        for own in series_of(windows).values()
        for half in np.array_split(own["lempel_ziv"].to_numpy(), 2)
    ]
    rates = {}
    for name, effect_sd in (("false dose effects", 0), ("planted dose effects of 0.25 SD a dose", 0.25)):
        p = []
        for _ in range(n_studies):
            doses = [rng.permutation(5)[np.arange(len(half)) * 5 // len(half)] for half in halves]
            subjects = {
                str(index): pd.DataFrame({"dose": dose, "value": half + effect_sd * np.nanstd(half) * dose})
                for index, (dose, half) in enumerate(zip(doses, halves, strict=True))
            }
            p.append(relate(subjects, "value", "dose", 0, rng)[0].p)
        rates[name] = float(np.mean(np.array(p) < 0.05))
    return rates


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("windows", type=Path)
    parser.add_argument("cases", type=Path)
    arguments, rng = parser.parse_args(), np.random.default_rng(0)
    windows = read_table(arguments.windows)
    print(agreement(windows, arguments.cases).round(4))
    print(peak_rates(windows, arguments.cases, rng), dose_rates(windows, rng))
    tests = with_strangers_bis(windows, ["state", *MEASURES], rng).query("n == 5")
    print(
        f"{len(tests)} tests with a stranger's BIS; under 0.05:",
        (tests[["p", "p_over_windows"]] < 0.05).mean(),
    )


if __name__ == "__main__":
    main()
