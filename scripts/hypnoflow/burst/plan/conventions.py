"""The codes, names and limits on which the steps and the figures of `burst` agree."""

BURSTING, CONTINUOUS = "burst-suppression", "continuous"
CORTICAL_MEAN = 0  # its number among the components, which count from 1
COMPONENT_MAP, EEG_MAP = "component", "eeg"
CLAIMED_REGIONS = ("cingulate", "v1", "striatum", "cerebellum")
VENTRICLES = "ventricles"
NO_ATLAS = "it needs burst.atlas, and its labels in burst.regions"
# An image with a lower score looks flipped. Two fits of equal merit differ by a few percent.
LEAST_ORIENTATION_SCORE = 0.95


def seed_map(seed: str) -> str:
    """Return the name of a seed's map."""
    return f"seed_{seed}"
