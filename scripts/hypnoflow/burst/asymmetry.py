"""The asymmetry of a run's temporal principal components (Sirmpilatze et al. 2022).

A fluctuation that most of the cortex shares correlates with most voxels in one direction, so its
median correlation lies far from 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from hypnoflow.core.errors import ExcludedError
from hypnoflow.dsp.nuisance import chunks


@dataclass(frozen=True)
class Asymmetry:
    voxels: np.ndarray
    """The rows that were analysed, by falling correlation with their mean."""
    components: np.ndarray
    """Components × volumes, z-scored."""
    explained_variance: np.ndarray
    r: np.ndarray
    """Voxels × components, in the order of `voxels`."""

    @property
    def median_r(self) -> np.ndarray:
        return np.median(self.r, axis=0)


def means_and_spreads(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of each row. The SD is exactly 0 for a constant one, and NaN if a value is not finite."""
    means, spreads = np.empty((2, len(series)))
    with np.errstate(invalid="ignore"):
        for rows in chunks(len(series)):
            means[rows] = series[rows].mean(axis=1, dtype=float)
            spreads[rows] = (series[rows] - series[rows, :1]).std(axis=1)
    return means, spreads


def zscore(series: np.ndarray) -> np.ndarray:
    centred = series - series.mean(axis=-1, keepdims=True, dtype=float).astype(series.dtype)
    return centred / centred.std(axis=-1, keepdims=True)


def pca_asymmetry(
    series: np.ndarray,
    *,
    tsnr_min: float | None = 15.0,
    n_components: int = 5,
    where: np.ndarray | None = None,
) -> Asymmetry:
    """Of a run as voxels × volumes, or of the rows that `where` marks.

    Constant voxels, those with a missing value and those whose mean over SD is below `tsnr_min` are left out.
    """
    series = np.asarray(series, np.result_type(series, np.float32))
    means, spreads = means_and_spreads(series)
    usable = (spreads > 0) & (True if where is None else where)
    is_kept = usable if tsnr_min is None else usable & (means >= tsnr_min * spreads)
    voxels, n_volumes = np.flatnonzero(is_kept), series.shape[1]
    if min(len(voxels), n_volumes) <= n_components:
        found = f"{len(voxels)} of {usable.sum()} varying voxels reach burst.tsnr_min"
        raise ExcludedError(
            f"{found}, which with {n_volumes} volumes is too few for {n_components} components"
        )

    def carpets() -> Iterator[np.ndarray]:
        """Volumes × some of the voxels, z-scored."""
        for rows in chunks(len(series)):
            own = is_kept[rows]
            carpet = series[rows].T.compress(own, axis=1)
            carpet -= means[rows][own].astype(series.dtype)
            carpet /= spreads[rows][own].astype(series.dtype)
            yield carpet

    gram, total = np.zeros((n_volumes, n_volumes)), np.zeros(n_volumes)
    for carpet in carpets():
        gram += carpet @ carpet.T
        total += carpet.sum(axis=1)
    # Voxels are the samples, so each time point loses its mean over voxels.
    gram -= np.outer(total, total) / len(voxels)
    variances, directions = linalg.eigh(gram, subset_by_index=(n_volumes - n_components, n_volumes - 1))
    components = zscore(directions.T[::-1])

    against = np.vstack([components, total]).T.astype(series.dtype) / n_volumes
    products = np.vstack([carpet.T @ against for carpet in carpets()])
    order = np.argsort(-products[:, -1], kind="stable")
    signs = np.where(np.median(products[:, :-1], axis=0) < 0, -1, 1)
    explained = variances[::-1] / np.trace(gram)
    return Asymmetry(
        voxels[order], components * signs[:, np.newaxis], explained, products[order, :-1] * signs
    )


def select_component(
    median_r: np.ndarray, threshold: float, margin: float | None = None
) -> tuple[int | None, str]:
    """The index of the one asymmetric component, if there is just one, and why."""
    best = int(median_r.argmax())
    runner_up = np.delete(median_r, best).max(initial=-np.inf)
    if median_r[best] <= threshold:
        return None, f"no component exceeds {threshold:g}"
    if runner_up > threshold:
        return None, f"several components exceed {threshold:g}"
    if margin is not None and median_r[best] - runner_up < margin:
        return None, f"a second component lies within {margin:g}"
    return best, f"one component exceeds {threshold:g}"
