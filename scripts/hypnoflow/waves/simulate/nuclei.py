"""The simulated nuclei, with their rough centres in MNI space. A positive x stands for both sides."""

THALAMIC_MM = {
    "anterior": (6, -6, 10),
    "mediodorsal": (6, -18, 8),
    "ventral_lateral": (14, -12, 10),
    "ventral_posterior": (18, -20, 4),
    "anterior_pulvinar": (12, -24, 4),
    "pulvinar": (16, -30, 8),
    "lateral_geniculate": (24, -26, -6),
    "medial_geniculate": (14, -26, -6),
}
AROUSAL_MM = {
    "dorsal_raphe": (0, -30, -14),
    "median_raphe": (0, -32, -24),
    "pedunculopontine": (8, -28, -14),
    "ventral_tegmental_area": (0, -18, -14),
    "locus_coeruleus": (6, -38, -26),
}
PEAK_MM = {"nucleus_basalis": (20, -4, -10), "accumbens": (10, 10, -8), "substantia_nigra": (10, -18, -12)}
LABELS = {name: label for label, name in enumerate(THALAMIC_MM | AROUSAL_MM | PEAK_MM, start=1)}
