"""The kernels for electrophysiology, waves and states. Each side imports its own libraries."""

from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.case import Call, Case

_SFREQ_HZ, _CYCLES = 500, 3
_ANALYSED, _DECIMATED = slice(2250, 2900), slice(2250, 2900, 2)  # −0.5 to 0.8 s
_ALL_HZ, _ISPC_HZ = np.arange(1.0, 41), np.arange(5.0, 15)
_FIRST_OF_BANDS = (1, 2, 4, 8, 16)  # rows of `_ALL_HZ`


def _noise(*shape: int) -> np.ndarray:
    return np.random.default_rng(0).normal(size=shape)


class _Response(NamedTuple):
    evoked: np.ndarray
    times_s: np.ndarray
    baseline_s: tuple[float, float]
    response_s: tuple[float, float]
    min_snr: float


def _response(_: Path) -> _Response:
    times_s = np.arange(-250, 301) / _SFREQ_HZ
    rhythms = (
        np.sin(2 * np.pi * np.outer(np.linspace(6, 30, 8), times_s)) * (times_s > 0) * np.exp(-3 * times_s)
    )
    return _Response(
        _noise(16, 8) @ rhythms + 0.1 * _noise(16, len(times_s)), times_s, (-0.5, 0), (0, 0.6), 1.8
    )


def _tms_response(_: Path) -> _Response:
    """The example of the authors of PCIst, with their settings."""
    from scipy.io import loadmat

    from benchmarks.calibration.design import DATA

    with (DATA / "tms-evoked-average/sample_tms.mat").open("rb") as file:
        recorded = loadmat(file, squeeze_me=True)
    return _Response(recorded["evoked"], recorded["times"] / 1000, (-0.4, -0.05), (0, 0.3), 1.1)


def _pcist(given: _Response) -> Call:
    from hypnoflow.evoked.complexity import pcist

    options: Any = {"baseline": given.baseline_s, "response": given.response_s, "min_snr": given.min_snr}
    return lambda: pcist(given.evoked, given.times_s, **options).value


def _pcist_by_threshold(given: _Response) -> Call:
    quiet, active = (slice(*given.times_s.searchsorted(one)) for one in (given.baseline_s, given.response_s))

    def density(distances: np.ndarray, threshold: float) -> float:
        return float(np.abs(np.diff((distances <= threshold).astype(int), axis=1)).sum() / distances.size)

    def call() -> float:
        directions, sizes, _ = np.linalg.svd(given.evoked[:, active], full_matrices=False)
        n_kept, total = np.searchsorted(np.cumsum(sizes**2) / np.sum(sizes**2), 0.99) + 1, 0.0
        for trace in directions.T[:n_kept] @ given.evoked:
            if np.sqrt(np.mean(trace[active] ** 2) / np.mean(trace[quiet] ** 2)) > given.min_snr:
                before, after = (
                    np.abs(np.subtract.outer(part, part)) for part in (trace[quiet], trace[active])
                )
                thresholds = np.linspace(np.median(before), after.max(), 100)
                total += len(after) * max(
                    0, *(density(after, one) - 1.2 * density(before, one) for one in thresholds)
                )
        return total

    return call


def _trials(_: Path) -> np.ndarray:
    return _noise(90, 16, 5001)


def _cropped(trials: np.ndarray, lowest_hz: float) -> tuple[np.ndarray, slice]:
    """As far as the longest wavelet reaches from the analysed window, and that window within it."""
    reach = int(np.ceil(5 * _CYCLES / (2 * np.pi * lowest_hz) * _SFREQ_HZ))
    kept = trials[..., _ANALYSED.start - reach : _ANALYSED.stop + reach]
    return kept, slice(reach, kept.shape[-1] - reach)


def _wavelets(trials: np.ndarray) -> Call:
    from hypnoflow.dsp.wavelets import morlet_transform, power_and_phasors

    def call() -> np.ndarray:
        found = map(power_and_phasors, morlet_transform(trials, _SFREQ_HZ, _ALL_HZ, _CYCLES, _DECIMATED))
        rows = [power.mean(axis=0) + 1j * np.abs(phasors.mean(axis=0)) for power, phasors in found]
        return np.stack(rows, axis=1)

    return call


def _wavelets_of_mne(trials: np.ndarray) -> Call:
    from mne.time_frequency import tfr_array_morlet

    options = {"n_cycles": _CYCLES, "zero_mean": True, "output": "avg_power_itc", "verbose": "ERROR"}

    def of_band(frequencies_hz: np.ndarray) -> Any:
        cropped, kept = _cropped(trials, frequencies_hz[0])
        decim = slice(kept.start, kept.stop, _DECIMATED.step)
        return tfr_array_morlet(cropped, _SFREQ_HZ, frequencies_hz, decim=decim, **options)

    return lambda: np.hstack([of_band(one) for one in np.split(_ALL_HZ, _FIRST_OF_BANDS)])


def _ispc(trials: np.ndarray) -> Call:
    from hypnoflow.dsp.wavelets import morlet_transform, unit_phasors
    from hypnoflow.evoked.connectivity import phase_coupling

    def call() -> np.ndarray:
        rows = [
            np.abs(phase_coupling(unit_phasors(one).transpose(2, 0, 1)))[:, *np.tril_indices(16, -1)].T
            for one in morlet_transform(trials, _SFREQ_HZ, _ISPC_HZ, _CYCLES, _ANALYSED)
        ]
        return np.stack(rows, axis=1)

    return call


def _ispc_of_mne(trials: np.ndarray) -> Call:
    from mne_connectivity import spectral_connectivity_epochs

    trials, kept = _cropped(trials, _ISPC_HZ[0])
    options = {"mode": "cwt_morlet", "cwt_freqs": _ISPC_HZ, "cwt_n_cycles": _CYCLES, "verbose": "ERROR"}
    options |= {"method": "plv", "indices": np.tril_indices(16, -1), "sfreq": _SFREQ_HZ}
    return lambda: spectral_connectivity_epochs(trials, **options).get_data()[..., kept]


def _short_windows(traces: np.ndarray) -> Call:
    from hypnoflow.dsp.multitaper import spectrogram, tapers

    tapers(1000, 3, 5)  # neither side's tapers are timed
    options: Any = {"window_s": 1, "step_s": 0.2, "time_bandwidth": 3, "n_tapers": 5, "band_hz": (0, 150)}
    return lambda: [spectrogram(trace, 1000, **options).power for trace in traces][-1]


def _short_windows_of_scipy(traces: np.ndarray) -> Call:
    from scipy import fft, signal

    tapers = signal.windows.dpss(1000, 3, 5).astype(np.float32)

    def power(windows: np.ndarray) -> Any:
        return sum(np.abs(fft.rfft(windows * taper, 1024)[:, :154]) ** 2 for taper in tapers) / (5 * 1000)

    return lambda: [power(sliding_window_view(trace, 1000)[::200]) for trace in traces][-1]


def _long_trace(_: Path) -> tuple[np.ndarray, np.ndarray]:
    from hypnoflow.states.sliding_spectrum import frequency_bins

    return _noise(600_000).astype(np.float32), frequency_bins(60_000, 1000, (0.15, 300), 10, 249)


def _long_windows(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from hypnoflow.states.sliding_spectrum import SlidingSpectrum

    return partial(SlidingSpectrum(60_000, 1000, 1000, 9, 17, given[1]), given[0])


def _long_windows_of_scipy(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from scipy import fft, signal

    (trace, bins), tapers = given, signal.windows.dpss(60_000, 9, 17).astype(np.float32)
    padded = np.zeros((len(tapers), 2**16), np.float32)

    def power(window: np.ndarray) -> Any:
        np.multiply(window - window.mean(), tapers, out=padded[:, : len(window)])
        return np.mean(np.abs(fft.rfft(padded)[:, bins]) ** 2, axis=0) / 1000

    return lambda: np.array([power(one) for one in sliding_window_view(trace, 60_000)[::1000]])


def _dense_run(_: Path) -> tuple[np.ndarray, np.ndarray]:
    from hypnoflow.dsp.filters import fft_bandpass
    from hypnoflow.waves.delay import find_segments

    rng = np.random.default_rng(0)
    series = rng.standard_normal((59_412, 1200), np.float32) + rng.standard_normal(1200, np.float32)
    fft_bandpass(series, 0.72, (0.001, 0.1))
    return series, find_segments(series.mean(axis=0))


def _delays(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from hypnoflow.waves.delay import delay_profiles

    return lambda: delay_profiles(*given, min_share=0)[1]


def _delays_by_argmax(given: tuple[np.ndarray, np.ndarray]) -> Call:
    series, segments = given

    def profile(first: int, peak: int, last: int) -> np.ndarray:
        segment = series[:, first : last + 1].copy()
        inner = segment[:, 1:-1]
        tops = inner * ((inner > segment[:, :-2]) & (inner >= segment[:, 2:]))
        best = tops.argmax(axis=1)
        return np.where(tops[np.arange(len(tops)), best] > 0, best + (first + 1 - peak), np.nan)

    def call() -> np.ndarray:
        delays = np.array([profile(*segment) for segment in segments])
        delays = delays[np.isfinite(delays).sum(axis=1) >= 3]
        return np.where(np.isnan(delays), np.nanmean(delays, axis=1, keepdims=True), delays)

    return call


def _share_that_differs(ours: np.ndarray, peer: np.ndarray) -> float:
    """An `argmax` takes a level stretch on a slope for a peak, and single precision leaves a few of them."""
    return float(np.mean(np.abs(ours - peer) > 0.01))


def _clusters(_: Path) -> tuple[np.ndarray, np.ndarray]:
    labels = np.arange(100_000) % 8
    return _noise(100_000, 3) + 4 * _noise(8, 3)[labels], labels


def _silhouette(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from hypnoflow.states.clustering import silhouette

    return lambda: silhouette(*given)


def _silhouette_of_sklearn(given: tuple[np.ndarray, np.ndarray]) -> Call:
    from sklearn.metrics import silhouette_score

    return lambda: silhouette_score(*given, metric="sqeuclidean", sample_size=5000, random_state=0)


_OWN_LOOP = "none: our own plain loop"
_SCIPY = "SciPy in single precision"
CASES = {
    "pcist": Case("PCIst, 16 channels", _OWN_LOOP, _response, _pcist, _pcist_by_threshold, 1e-9),
    "tms": Case("PCIst, `tms-evoked-average`", _OWN_LOOP, _tms_response, _pcist, _pcist_by_threshold, 1e-9),
    "wavelets": Case(
        "wavelet power and ITPC, 90 × 16 × 5001",
        "MNE, cropped by band and with `decim`",
        _trials,
        _wavelets,
        _wavelets_of_mne,
        1e-4,
    ),
    "ispc": Case("ISPC, 5–14 Hz", "mne-connectivity, cropped", _trials, _ispc, _ispc_of_mne, 1e-3),
    "waves": Case(
        "spectrogram of `waves`, 128 channels × 60 s",
        _SCIPY,
        lambda _: _noise(128, 60_000).astype(np.float32),
        _short_windows,
        _short_windows_of_scipy,
        1e-5,
    ),
    "states": Case(
        "spectrogram of `states`, 1 channel × 10 min",
        _SCIPY,
        _long_trace,
        _long_windows,
        _long_windows_of_scipy,
        1e-4,
    ),
    "delays": Case(
        "delays, 59,412 × 1,200",
        "none: our own vectorised `argmax`",
        _dense_run,
        _delays,
        _delays_by_argmax,
        1e-4,
        "of the delays",
        _share_that_differs,
    ),
    "silhouette": Case(
        "silhouette, 100,000 points",
        "scikit-learn on a sample of 5,000",
        _clusters,
        _silhouette,
        _silhouette_of_sklearn,
        0.05,
    ),
}
