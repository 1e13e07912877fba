"""The columns of the tables of `ssvep`."""

from collections.abc import Iterable

VALUES_FILE, ARRAYS_FILE = "values.json", "arrays.npz"
RESPONSE = ["stimulus", "tag_hz", "harmonic", "side", "shown"]
OF_POWER = ["channel", *RESPONSE, "power_db", "snr_db", "evoked_db", "trial_sd_db"]
OF_POWER += ["signal_db", "noise_db", "predicted_db", "n_trials"]
OF_COHERENCE = ["first", "second", *RESPONSE, "coherence", "evoked"]
FACTS = ("role", "n_trials", "n_channels", "sfreq_hz", "frame_difference")
PREDICTIONS = {
    "predicted_effect": "SNR model",
    "fixed_noise_effect": "Noise as in control",
    "fixed_signal_effect": "Signal as in control",
}
BETWEEN = "between"


def measure_labels(bands: Iterable[str]) -> dict[str, str]:
    """Return the measures of each recording by column name, with the label that an axis gives each."""
    labels = {
        f"f{harmonic}_{name}_db": f"f{harmonic} {text} (dB)"
        for name, text in (("power", "power"), ("snr", "SNR"))
        for harmonic in (1, 2)
    }
    return (
        labels
        | {f"spontaneous_{band}_db": f"Spontaneous, {band} (dB)" for band in bands}
        | {"movement_index": "Movement index"}
    )
