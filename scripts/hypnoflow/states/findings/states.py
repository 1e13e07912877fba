"""The states that the windows' components form, and all tables and tests on them."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.seeds import generator
from hypnoflow.core.threads import Scatter
from hypnoflow.group.controls import CONTROL_COLUMNS
from hypnoflow.states import dynamics
from hypnoflow.states.clustering import find_centroids, nearest_centroid, silhouette
from hypnoflow.states.findings import network, validation
from hypnoflow.states.findings.agreement import agreement_results
from hypnoflow.states.findings.fits import Fits
from hypnoflow.states.findings.front_page import BY_DIP_TEST, BY_SURROGATES
from hypnoflow.states.findings.questions import answering, without_test
from hypnoflow.states.findings.support import dips_of_paper, support_of
from hypnoflow.states.measures.record import Space, Spectra, steps_in
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.study.claims import ALPHA
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of

_MANY_LEFT_OUT = 0.2
log = logging.getLogger(__name__)


def find_states(
    windows: pd.DataFrame,
    space: Space,
    folders: dict[str, Path],
    settings: StatisticsSettings,
    seed: int,
    adapter: Adapter,
    procedure: Procedure = "calibrated",
    fits: Fits | None = None,
    scatter: Scatter = map,
) -> tuple[dict[str, pd.DataFrame], list[TestResult]]:
    """Return what `cluster_windows` does, with the wakings of the recordings and the states' spectra."""
    tables, tests = cluster_windows(
        windows, space, _wakings(windows, folders), settings, seed, adapter, procedure, fits, scatter
    )
    centroids = tables["states"].filter(regex=r"^pc\d+$").to_numpy()
    spectra = _state_spectra(windows, centroids, space, folders, settings.n_nearest)
    return tables | {"state_spectra": spectra}, tests


def cluster_windows(
    windows: pd.DataFrame,
    space: Space,
    wakings: pd.DataFrame,
    settings: StatisticsSettings,
    seed: int,
    adapter: Adapter,
    procedure: Procedure = "calibrated",
    fits: Fits | None = None,
    scatter: Scatter = map,
) -> tuple[dict[str, pd.DataFrame], list[TestResult]]:
    """Cluster the windows and fill their `state` and `visit_state`. Return the tables, and the tests."""
    notes, kept, fits = adapter.notes, windows["left_out"].isna(), fits or Fits()
    points = windows.filter(regex=r"^pc\d+$")[kept].to_numpy(dtype=float)
    centroids, silhouettes = _choose_k(points, settings, seed, adapter, fits, scatter)
    windows.loc[kept, "state"], k = nearest_centroid(points, centroids) + 1, len(centroids)

    tables = {"silhouettes": silhouettes, "left_out": _left_out_by_dose(windows)}
    if tables["left_out"]["outlier_share"].max() > _MANY_LEFT_OUT:
        notes.notice(
            "states.outlier_db leaves out over a fifth of the windows at some dose, perhaps a real state"
        )
    shortest_s = space.window_s if settings.shortest_visit is None else settings.shortest_visit
    windows["visit_state"] = network.visit_states(windows, steps_in(shortest_s, space.step_s))
    settled = windows.copy(deep=False)  # a large cohort has millions of windows
    settled["state"] = windows["visit_state"]
    tables["transitions"] = network.transition_table(settled, k, space.step_s, settings.edge_probability)
    tables["transitions"]["count_paper"] = dynamics.transition_counts(
        *network.state_sequence(windows), k
    ).ravel()
    tables["subject_transitions"] = pd.concat(
        network.transition_table(own, k, space.step_s, settings.edge_probability).assign(subject=subject)
        for subject, own in settled.groupby("subject", sort=False)
    )[MEASURES.columns_of("subject_transitions")]
    tables["visits"] = visits = network.visit_table(settled, space.step_s)
    if settings.edge_probability != (papers := StatisticsSettings().edge_probability):
        notes.notice(
            f"states.edge_probability is {settings.edge_probability:g}, and not the paper's {papers:g}"
        )
    tables["wakings"] = wakings = network.waking_table(windows, wakings, space.window_s)
    summary: dict[str, Any] = {"k": k, "silhouette": silhouettes["silhouette"].max()}
    summary |= {"n_windows": len(windows), "n_clustered": kept.sum()}
    centrality = np.full(k, np.nan)
    with notes.attempt("awake state and hubs"):
        summary["awake_state"], summary["awake_by"] = network.awake_state(windows, wakings)
        centrality = dynamics.centrality(
            tables["transitions"]["is_edge"].to_numpy().reshape(k, k), summary["awake_state"] - 1
        )
        if np.isnan(centrality).all():
            raise UnavailableError(
                f"no edge leads to the awake state, {summary['awake_state']} (states.edge_probability)"
            )

    states = pd.DataFrame(
        {"share": windows["state"].value_counts(normalize=True)}, pd.Index(np.arange(k) + 1, name="state")
    )
    states["n_visits"] = visits["state"].value_counts().reindex(states.index, fill_value=0)
    timed = visits if procedure == "paper" else visits[visits["is_whole"]]
    states["median_dwell_s"] = timed.groupby("state")["dwell_s"].median()
    states["is_awake"] = states.index == summary["awake_state"] if "awake_state" in summary else None
    tables["states"] = states.assign(
        centrality=centrality,
        **{f"pc{axis + 1}": one for axis, one in enumerate(centroids.T)},
        n_visits_paper=network.visit_table(windows, space.step_s)["state"].value_counts(),
    ).reset_index()
    counts = (
        windows.groupby(["subject", "state"]).size().unstack(fill_value=0).stack().rename("n").reset_index()
    )
    tables["state_shares"] = counts.assign(
        share=counts["n"] / counts.groupby("subject")["n"].transform("sum")
    )
    tables["occupancy"] = network.occupancy_table(windows, settings.density_bins, "dose")
    of_subjects = {
        subject: points[windows.loc[kept, "subject"] == subject]
        for subject in windows.loc[kept, "subject"].unique()
    }
    tables["agreement"], on_agreement = agreement_results(of_subjects, k, settings, seed, procedure, fits)
    tables["agreement_curves"] = validation.agreement_curves(tables["agreement"])
    no_hubs = notes.unavailable.get("awake state and hubs")
    by_subject = network.occupancy_table(windows, settings.density_bins, "subject")
    confidence, lacking = settings.confidence, TestResult(reason=no_hubs or "")
    on_dynamics = [
        answering("slowness", network.slowness_test(by_subject, tables["occupancy"], confidence)),
        answering("hubs", lacking if no_hubs else network.hub_test(visits, centrality, confidence)),
        answering("hub_count", lacking if no_hubs else network.hub_count(centrality)),
        answering("waking", network.waking_test(windows, wakings, k, confidence)),
    ]
    if procedure == "paper":
        dips, in_each, in_cohort = dips_of_paper(windows, space, settings, seed, fits)
        tables["dip"] = table_of(dips, MEASURES.columns_of("dip"))
        tables["controls"] = pd.DataFrame(columns=CONTROL_COLUMNS)
        notes.unavailable["controls"] = "the paper's procedure draws no surrogates of a drift"
        summary |= {"states_p": in_each.p, "states_by": BY_DIP_TEST}
        tests = [in_each, without_test(in_cohort), *on_agreement, *map(without_test, on_dynamics)]
    else:
        support = support_of(windows, space, settings, seed, fits)
        tables["dip"], tables["controls"] = support.dips, support.controls
        summary |= {"states_p": support.in_cohort.p, "states_by": BY_SURROGATES}
        if support.p >= ALPHA:
            notes.notice(f"{support.why_not}; the clusters may be mere cuts through one cloud")
        in_each, *others = map(support.given_states, (support.in_each, *on_agreement, *on_dynamics))
        tests = [in_each, support.in_cohort, *others]
    summary["states_supported"] = summary["states_p"] < ALPHA
    tables["summary"] = pd.DataFrame([summary], columns=MEASURES.columns_of("summary"))
    return tables, tests


def _choose_k(
    points: np.ndarray,
    settings: StatisticsSettings,
    seed: int,
    adapter: Adapter,
    fits: Fits,
    scatter: Scatter,
) -> tuple[np.ndarray, pd.DataFrame]:
    most = min(settings.k[1], len(np.unique(points, axis=0)) - 1)
    if most < settings.k[0]:
        raise UnavailableError(f"{len(points)} windows are left, which is too few for {settings.k[0]} states")
    if most < settings.k[1]:
        adapter.notes.notice(f"{len(points)} windows allow no more than {most} states")

    def fit(k: int) -> tuple[int, np.ndarray]:
        log.info("%d states", k)
        rng = generator(seed, "states", "clusters", str(k))
        return k, fits.of(find_centroids, points, k, settings.n_starts, rng)

    found = dict(scatter(fit, range(settings.k[0], most + 1)))
    scores = {k: silhouette(points, nearest_centroid(points, centroids)) for k, centroids in found.items()}
    return found[max(scores, key=scores.__getitem__)], pd.DataFrame(
        scores.items(), columns=["k", "silhouette"]
    )


def _left_out_by_dose(windows: pd.DataFrame) -> pd.DataFrame:
    is_outlier = windows["left_out"] == "outlier"
    flags = {"outlier": is_outlier, "artifact": windows["left_out"].notna() & ~is_outlier}
    grouped = windows[["dose", "is_outlier_paper"]].assign(**flags).groupby("dose", dropna=False)
    return grouped.agg(
        n=("outlier", "size"),
        artifact_share=("artifact", "mean"),
        outlier_share=("outlier", "mean"),
        outlier_share_paper=("is_outlier_paper", "mean"),
    ).reset_index()


def _wakings(windows: pd.DataFrame, folders: dict[str, Path]) -> pd.DataFrame:
    rows = []
    for recording, subject in windows[["recording", "subject"]].drop_duplicates().to_numpy():
        spectra = Spectra.open(folders[recording])
        for time_s in spectra.awake_s:
            since_s, dose = [
                (np.nan, np.nan),
                *((onset_s, dose) for onset_s, dose in spectra.dose_changes if onset_s <= time_s),
            ][-1]
            rows.append((recording, subject, time_s, dose, time_s - since_s))
    return pd.DataFrame(rows, columns=MEASURES.columns_of("wakings")[:-1])


def _state_spectra(
    windows: pd.DataFrame, centroids: np.ndarray, space: Space, folders: dict[str, Path], n_nearest: int
) -> pd.DataFrame:
    states, _ = network.state_sequence(windows)
    distances = np.linalg.norm(
        windows.filter(regex=r"^pc\d+$").to_numpy(dtype=float) - centroids[states], axis=1
    )
    is_near = (pd.Series(distances).groupby(states).rank(method="first") <= n_nearest).to_numpy()
    members = (states[:, np.newaxis] == np.arange(len(centroids))) & is_near[:, np.newaxis]
    totals = np.zeros((len(centroids), space.loadings.shape[1]))
    for (recording, subject), rows in windows.groupby(["recording", "subject"]).indices.items():
        own = members[rows]
        for part, values in space.deviations(folders[recording], subject, own.any(axis=1)):
            totals += own[part].T @ values
    index = pd.MultiIndex.from_product(
        [np.arange(len(centroids)) + 1, space.channels, space.frequencies_hz],
        names=MEASURES.columns_of("state_spectra")[:3],
    )
    return pd.DataFrame(
        {"deviation_db": (totals / members.sum(axis=0)[:, np.newaxis]).ravel()}, index
    ).reset_index()
