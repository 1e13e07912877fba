"""What the temporal filter does to a test signal, which shows whether it shifts any phase."""

import numpy as np
from scipy import fft

from hypnoflow.dsp.filters import fft_bandpass

_PULSE_CYCLES = 0.2  # the SD of the pulse, in cycles of the highest frequency that is kept
_KEPT_GAIN = 0.5


def filter_response(n_times: int, step_s: float, band_hz: tuple[float, float]) -> dict[str, np.ndarray]:
    """Filter a pulse with a fast ripple, and measure the gain and the phase shift from an impulse.

    The phase is NaN at frequencies that the filter removes.
    """
    times_s = step_s * (np.arange(n_times) - n_times // 2)
    pulse = np.exp(-0.5 * (times_s * band_hz[1] / _PULSE_CYCLES) ** 2)
    ripple = 0.15 * np.cos(2 * np.pi * min(3 * band_hz[1], 0.4 / step_s) * times_s)
    given = np.array([pulse + ripple, times_s == 0])
    filtered = given.copy()
    fft_bandpass(filtered, step_s, band_hz)
    transfer = fft.rfft(filtered[1]) / fft.rfft(given[1])
    gain = np.abs(transfer)
    return {
        "band_hz": np.array(band_hz),
        "times_s": times_s,
        "given": given[0],
        "filtered": filtered[0],
        "frequencies_hz": fft.rfftfreq(n_times, step_s),
        "gain": gain,
        "phase_deg": np.where(gain > _KEPT_GAIN, np.angle(transfer, deg=True), np.nan),
    }
