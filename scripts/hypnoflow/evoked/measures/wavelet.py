"""Measures of power, OFF periods, phase locking and connectivity."""

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp.windows import band_rows, sample_window
from hypnoflow.evoked.amplitude import positive_peak
from hypnoflow.evoked.bootstrap import last_locked
from hypnoflow.evoked.locking import drop_times
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.scan import Scan, Streams, scan_frequencies
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.settings import IspcSettings, MeasureSettings
from hypnoflow.evoked.power import OffPeriod, confirmed_excursions, first_onset, log_power_changes, off_period
from hypnoflow.group.controls import control_row
from hypnoflow.study.procedure import Procedure

# In units of an unlocked ITPC's root mean square, 1/√trials.
_SUSPICIOUS_STANDING = 2


def measure_wavelets(
    trials: Trials,
    settings: MeasureSettings,
    measures: Measures,
    notes: Notes,
    streams: Streams,
    procedure: Procedure = "calibrated",
    scatter: Scatter = map,
) -> None:
    """Add power, OFF periods, phase locking and connectivity to the measures."""
    (first_hz, last_hz), (low_hz, high_hz) = settings.wavelets.frequencies, trials.facts.limits.passband_hz
    if first_hz < low_hz - 1e-6 or last_hz > high_hz:  # they would have been cut if any were left
        raise UnavailableError("the recording's filters leave none of evoked.wavelets.frequencies")
    ispc = None
    with notes.attempt("connectivity"):
        ispc = _supported_ispc(trials, settings.ispc)
    scan = scan_frequencies(trials, settings, ispc, streams, procedure, scatter)
    measures.arrays |= {"wavelet_times_s": scan.times_s, "frequencies_hz": scan.frequencies_hz}
    measures.arrays["wavelet_valid"] = scan.valid.mask
    if not scan.valid.mask[0].all():
        notes.notice(
            "slow wavelets reach past the ends of the trials; power and ISPC use only those that fit"
        )
    _measure_locking(scan, settings, measures, notes)
    _measure_power(scan, settings, measures, notes)
    with notes.attempt("HF power"):
        _measure_off_periods(scan, settings, measures, notes, streams)
    if ispc:
        with notes.attempt("connectivity"):
            if scan.pairs is None:
                raise UnavailableError("its windows lie outside the epoch")
            scan.pairs.report(measures, notes)
    if procedure == "paper":
        for name, values in measures.of_channels.items():
            if name.endswith("_db") and np.isfinite(values).any():
                measures.of_recording[name] = float(scan.mean_db(values[np.isfinite(values)], 0))


def _band_mean(values: np.ndarray, scan: Scan, band_hz: tuple[float, float]) -> np.ndarray:
    return values[:, band_rows(scan.frequencies_hz, band_hz)].mean(axis=1)


def _measure_power(scan: Scan, settings: MeasureSettings, measures: Measures, notes: Notes) -> None:
    masked_db = scan.power_db * scan.power_significant
    measures.arrays |= {"power_db": scan.power_db, "power_significant": scan.power_significant}
    for name, band_hz in settings.wavelets.bands.items():
        with notes.attempt(f"{name} band"):
            rows, window = scan.valid.within(band_hz, settings.power.band_window)
            band_db = scan.mean_db(masked_db[:, rows, window], 1)
            measures.of_channels[f"power_{name}_db"] = scan.mean_db(band_db, -1)
    with notes.attempt("low-frequency power peak"):
        rows, window = scan.valid.within(settings.wavelets.low_band, settings.wavelets.low_peak_window)
        peak_db, latency_s = positive_peak(scan.mean_db(masked_db[:, rows, window], 1), scan.times_s[window])
        measures.of_channels |= {"lf_peak_db": peak_db, "lf_peak_latency_s": latency_s}
        _require_any(peak_db, "no channel has a significant rise")


def _measure_off_periods(
    scan: Scan, settings: MeasureSettings, measures: Measures, notes: Notes, streams: Streams
) -> None:
    power, times_s = settings.power, scan.times_s
    rows, hf_window = scan.valid.within(power.hf_band, power.hf_window)
    measures.arrays["hf_power_db"] = hf_db = scan.mean_db(
        (scan.power_db * scan.power_significant)[:, rows], 1
    )
    measures.of_channels["hf_power_db"] = scan.mean_db(hf_db[:, hf_window], -1)

    baseline = scan.valid.part_of(sample_window(times_s, settings.wavelets.baseline), rows[0])
    changes = log_power_changes(scan.hf_trial_power, baseline)
    if scan.procedure == "calibrated":
        by_trial_db = 10 / np.log(10) * changes[..., hf_window].mean(axis=(1, 2))
        signs = streams("hf control").choice([-1, 1], (settings.wavelets.n_surrogates, len(changes)))
        flipped_db = np.abs(signs @ by_trial_db) / len(changes)
        measures.controls.append(
            control_row("flipped changes", "hf_change_db", abs(by_trial_db.mean()), flipped_db)
        )
    rng = streams("excursions")

    def excursions(window: slice, sign: int) -> np.ndarray:
        if not power.familywise:
            return np.sign(hf_db[:, window]) == sign
        n_draws = settings.wavelets.n_surrogates
        return confirmed_excursions(hf_db[:, window], changes[..., window], sign, power.alpha, n_draws, rng)

    with notes.attempt("OFF period"):
        _, window = scan.valid.within(power.hf_band, power.off_window)
        falls = zip(hf_db[:, window], excursions(window, -1), strict=True)
        off = OffPeriod(*np.transpose([off_period(trace, times_s[window], fall) for trace, fall in falls]))
        measures.of_channels |= {f"off_{name}": np.asarray(values) for name, values in off._asdict().items()}
        measures.of_channels["off_duration_s"] = np.subtract(off.end_s, off.start_s)
        measures.of_channels["off_share"] = np.isfinite(off.start_s).astype(float)
        _require_any(np.asarray(off.start_s), "no channel has one")
    with notes.attempt("late HF rise"):
        _, window = scan.valid.within(power.hf_band, power.late_window)
        measures.of_channels["late_hf_onset_s"] = onset_s = first_onset(
            excursions(window, +1), times_s[window]
        )
        measures.of_channels["late_hf_share"] = np.isfinite(onset_s).astype(float)
        if "itpc_drop_s" in measures.of_channels:
            measures.of_channels["late_hf_lag_s"] = onset_s - measures.of_channels["itpc_drop_s"]
        _require_any(onset_s, "no channel has one")


def _measure_locking(scan: Scan, settings: MeasureSettings, measures: Measures, notes: Notes) -> None:
    itpc = np.stack([one.itpc for one in scan.locking], axis=1)
    significant = np.stack([one.significant for one in scan.locking], axis=1)
    measures.arrays |= {"itpc": itpc, "itpc_significant": significant}
    searched = sample_window(scan.times_s, settings.itpc.drop_window)

    def drop_s(band_hz: tuple[float, float]) -> np.ndarray:
        band = [scan.locking[row] for row in band_rows(scan.frequencies_hz, band_hz)]
        if scan.procedure == "paper":
            return last_locked(band, searched, scan.times_s)
        return drop_times(band, searched, scan.times_s, settings.itpc.alpha)

    with notes.attempt("ITPC drop time"):
        measures.of_channels["itpc_drop_s"] = drop_s(settings.itpc.band)
        measures.arrays["band_itpc"] = _band_mean(itpc * significant, scan, settings.itpc.band)
        if scan.procedure == "calibrated":
            _control_locking(scan, settings.itpc.band, searched, measures, notes)
    for name, band_hz in settings.wavelets.bands.items():
        with notes.attempt(f"{name} band"):
            measures.of_channels[f"itpc_drop_{name}_s"] = drop_s(band_hz)
    with notes.attempt("low-frequency ITPC peak"):
        rows, window = scan.valid.within(settings.wavelets.low_band, settings.wavelets.low_peak_window)
        low = (itpc * significant)[:, rows, window].mean(axis=1)
        _, measures.of_channels["lf_itpc_latency_s"] = positive_peak(low, scan.times_s[window])
        _require_any(measures.of_channels["lf_itpc_latency_s"], "no channel is significantly locked")


def _control_locking(
    scan: Scan, band_hz: tuple[float, float], searched: slice, measures: Measures, notes: Notes
) -> None:
    """Set the peak of ITPC against that of rotated phases, and warn of locking in the baseline."""
    band = [scan.locking[row] for row in band_rows(scan.frequencies_hz, band_hz)]
    peaks = np.max([one.itpc[:, searched].max(axis=-1) - one.standing for one in band], axis=0)
    rotated = np.max([one.null_extremes for one in band], axis=0).mean(axis=-1)
    measures.controls.append(control_row("rotated phases", "itpc_peak", peaks.mean(), rotated))
    standing = np.max([one.standing for one in band], axis=0)
    if np.median(standing) > _SUSPICIOUS_STANDING / np.sqrt(len(scan.hf_trial_power)):
        notes.flag(
            Concern.LOCKED_BEFORE_STIMULUS,
            "phases are locked before the stimulus; if that is mains hum, set evoked.line_hz",
        )


def _supported_ispc(trials: Trials, ispc: IspcSettings | None) -> IspcSettings:
    n_bad = len(trials.facts.bad_channels)
    if ispc is None:
        raise UnavailableError("evoked.ispc is null")
    if len(trials.channels) < 2:
        raise UnavailableError("it needs two channels")
    if ispc.max_bad_channels is not None and n_bad > ispc.max_bad_channels:
        raise UnavailableError(
            f"{n_bad} channels are bad, and evoked.ispc.max_bad_channels is {ispc.max_bad_channels}"
        )
    return ispc


def _require_any(values: np.ndarray, reason: str) -> None:
    if np.isnan(values).all():
        raise UnavailableError(reason)
