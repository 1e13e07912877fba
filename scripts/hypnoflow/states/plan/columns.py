"""The tables of `states`, with their columns."""

from hypnoflow.study.sheet import IDENTITY

OF_TESTS = ["question", "n", "estimate", "summary", "test", "statistic", "p", "smallest_p", "reason"]
OF_TESTS += ["ci_low", "ci_high", "p_paper"]
FACTS = ("n_windows",)
LABELS = {
    "artifact_share": "Share of artefacts",
    "outlier_share": "Share of outliers",
    "changes_per_min": "Changes of state a minute",
    "awake_share": "Share in the awake state",
    "breaths_per_min": "Breaths a minute",
}
# Those that are empty where no window has a state.
OF_STATES = {
    "summary": [
        "k",
        "silhouette",
        "variance_kept",
        "n_windows",
        "n_clustered",
        "awake_state",
        "awake_by",
        "states_supported",
        "states_p",
    ],
    "silhouettes": ["k", "silhouette"],
    "states": ["state", "share", "n_visits", "median_dwell_s", "is_awake", "centrality", "n_visits_paper"],
    "state_spectra": ["state", "channel", "frequency_hz", "deviation_db"],
    "state_shares": ["subject", "state", "n", "share"],
    "transitions": ["source", "target", "probability", "count", "per_s", "is_edge", "count_paper"],
    "visits": ["recording", *IDENTITY, "state", "time_s", "dwell_s", "is_whole"],
    "wakings": ["recording", "subject", "time_s", "dose", "since_dose_s", "state"],
    "left_out": ["dose", "n", "artifact_share", "outlier_share", "outlier_share_paper"],
    "occupancy": ["dose", "pc1", "pc2", "n", "squared_step"],
    "dip": [
        "subject",
        "n",
        "dip",
        "p",
        "n_paper",
        "dip_paper",
        "p_paper",
        "n_overlapping",
        "dip_overlapping",
        "p_overlapping",
    ],
    "agreement": ["template", "test", "centroids", "n", "hamming", "chance"],
    "agreement_curves": ["centroids", "hamming", "share", "low", "high"],
}
QUESTIONS = (
    "variance",
    "multimodality",
    "cohort_modes",
    "agreement",
    "excess_windows",
    "slowness",
    "hubs",
    "waking",
)
