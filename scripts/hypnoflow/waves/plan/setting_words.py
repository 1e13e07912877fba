"""What the methods call the settings of `waves`."""

from hypnoflow.study.glossary import Term
from hypnoflow.study.setting_terms import SettingWords
from hypnoflow.waves.plan.picture_settings import PictureSettings

_TERMS = {
    "parcellate": Term("parcellation"),
    "per_subject": Term("a profile for each subject"),
    "smooth": Term("σ of the smoothing", "mm"),
    "bands": Term("power band", "Hz"),
    "main_band": Term("main band"),
    "segment_band": Term("band of the global mean", "Hz"),
    "spectrogram.window": Term("window of band power", "s"),
    "spectrogram.step": Term("step of band power", "s"),
    "spectrogram.time_bandwidth": Term("time-bandwidth product"),
    "spectrogram.n_tapers": Term("number of tapers"),
    "min_peak_share": Term("least share of positions with a peak"),
    "bins": Term("number of bins along a map"),
    "global_percentile": Term("percentile for global peaks"),
    "n_shifts": Term("number of random shifts for global peaks"),
    "n_rotations": Term("number of rotations for the limit of a wave"),
    "threshold_sd": Term("limit of a wave", "SD"),
    "min_split_half_r": Term("least r between the profiles of two halves"),
    "profile_conditions": Term("conditions of the profile"),
    "component": Term("component of the profile"),
    "closest_of": Term("number of candidates for the profile"),
    "split_sessions": Term("profiles of halves of the subjects"),
    "n_components": Term("number of components"),
    "min_span": Term("shortest span of a wave", "s"),
    "average_samples": Term("half length of the averages", "samples"),
    "axis_mm": Term("length of the axis", "mm"),
    "n_spins": Term("number of rotations of a map"),
    "n_flips": Term("number of sign flips"),
    "hierarchies": Term("levels of the senses"),
    "fovea_deg": Term("edge of the fovea", "degrees"),
    "arousal_nuclei": Term("arousal nuclei"),
    "early_window": Term("window of the early dip", "s"),
    "early_lag": Term("time of the early dip", "s"),
    "peak_nuclei": Term("nuclei tested at the global peak"),
    "arousal_conditions": Term("conditions compared for arousal"),
    "deactivation_z": Term("limit of a deactivated voxel", "z"),
    "n_permutations": Term("number of permutations"),
    "two_axes": Term("simulation of two axes"),
    "two_axes.n_sessions": Term("number of sessions in the simulation of two axes"),
    "two_axes.snr": Term("SNR in the simulation of two axes"),
    "two_axes.further_snrs": Term("further SNRs in the simulation of two axes"),
    "structures": Term("subcortical structures"),
    "reference_map": Term("reference map"),
}
_NO_DEPARTURE = (
    *("signal", "mask", "map_in_file", "reference_map", "reference_sign", "surfaces", "spheres"),
    *("coordinates", "periods", "second_gradient", "threshold_runs", "arousal_template"),
    *("other_maps", "atlas", "eccentricity", "somatotopy", "subcortical_atlas", "structures"),
    *("inflated", "outlines", *PictureSettings.model_fields),
)

SETTING_WORDS = SettingWords(_TERMS, _NO_DEPARTURE)
