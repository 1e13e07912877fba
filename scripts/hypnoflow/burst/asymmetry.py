"""The asymmetry of a run's temporal principal components (Sirmpilatze et al. 2022).

A fluctuation that most of the cortex shares correlates with most voxels in one direction, so its
median correlation lies far from 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import linalg

from hypnoflow.core.errors import ExcludedError
from hypnoflow.dsp.nuisance import chunks


@dataclass(frozen=True)
class Asymmetry:
    """The result of `pca_asymmetry`. Its `median_r` is each component's asymmetry."""

    voxels: np.ndarray
    """The rows that were analysed, by falling correlation with their mean."""
    components: np.ndarray
    """Components × volumes, z-scored."""
    explained_variance: np.ndarray
    r: np.ndarray
    """Voxels × components, in the order of `voxels`."""
    mean_course: np.ndarray = field(default_factory=lambda: np.empty(0))
    """The mean of the z-scored voxels, z-scored. The PCA removes it, and with it uniform bursts."""
    mean_r: np.ndarray = field(default_factory=lambda: np.empty(0))
    """Each voxel's correlation with that mean, in the order of `voxels`."""

    @property
    def median_r(self) -> np.ndarray:
        return np.median(self.r, axis=0)


def means_and_spreads(series: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each row's mean and SD. The SD is exactly 0 if it is constant, and NaN if not finite."""
    means, spreads = np.empty((2, len(series)))
    with np.errstate(invalid="ignore"):
        for rows in chunks(len(series)):
            means[rows] = series[rows].mean(axis=1, dtype=float)
            spreads[rows] = (series[rows] - series[rows, :1]).std(axis=1)
    return means, spreads


def zscore(series: np.ndarray) -> np.ndarray:
    """Return the series with a mean of 0 and an SD of 1 along the last axis."""
    centred = series - series.mean(axis=-1, keepdims=True, dtype=float).astype(series.dtype)
    return centred / centred.std(axis=-1, keepdims=True)


def pca_asymmetry(
    series: np.ndarray,
    *,
    tsnr_min: float | None = 15.0,
    n_components: int = 5,
    where: np.ndarray | None = None,
) -> Asymmetry:
    """Find a run's temporal principal components, and correlate each with every voxel.

    Constant voxels and those with a missing value are left out. Each component is signed so that its median
    correlation is positive.

    Parameters
    ----------
    series : ndarray, shape (n_voxels, n_volumes)
        The BOLD signal, with its mean.
    tsnr_min : float or None
        Voxels whose mean over SD is lower are left out.
    n_components : int
        How many components are examined.
    where : ndarray of bool, shape (n_voxels,), optional
        The rows to use, such as the cortex.

    Returns
    -------
    result : Asymmetry
        `result.median_r` has a value from 0 to 1 for each component.

    References
    ----------
    Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import pca_asymmetry
    >>> rng = np.random.default_rng(0)
    >>> bursts = np.arange(200) // 20 % 2
    >>> series = 1000 + rng.normal(size=(500, 200)) + np.outer(rng.uniform(1, 4, 500), bursts)
    >>> (pca_asymmetry(series).median_r > 0.45).tolist()
    [True, False, False, False, False]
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
    spread = max(total.std(), 1e-30)
    of_mean = (total / spread, products[order, -1] / spread)
    return Asymmetry(
        voxels[order], components * signs[:, np.newaxis], explained, products[order, :-1] * signs, *of_mean
    )


def burst_course(series: np.ndarray, voxels: np.ndarray, r: np.ndarray) -> np.ndarray:
    """Return the z-scored mean of the voxels that follow a component, each weighted by its r².

    A component of centred data weighs the spared voxels negatively. It holds their noise with the sign
    turned, so that a map of it would show them falling during bursts. This course gives them no weight.
    """
    weights, (means, spreads) = np.zeros(len(series)), means_and_spreads(series)
    weights[voxels] = np.maximum(r, 0) ** 2 / spreads[voxels]
    course = np.zeros(series.shape[1])
    for rows in chunks(len(series)):
        own = weights[rows] > 0
        course += weights[rows][own] @ (series[rows][own] - means[rows][own, np.newaxis])
    return zscore(course)


def select_component(
    median_r: np.ndarray, threshold: float, margin: float | None = None
) -> tuple[int | None, str]:
    """Select the one asymmetric component of a run, if there is exactly one.

    Parameters
    ----------
    median_r : ndarray, shape (n_components,)
        From `pca_asymmetry`.
    threshold : float
        The median r that an asymmetric component exceeds.
    margin : float, optional
        No other component may lie within this of it.

    Returns
    -------
    index : int or None
        The component, from 0, or None if the run is not selected.
    reason : str
        Why that is so.

    References
    ----------
    Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813.

    Examples
    --------
    >>> import numpy as np
    >>> from hypnoflow.burst import select_component
    >>> select_component(np.array([0.1, 0.7, 0.05]), 0.45)
    (1, 'one component exceeds 0.45')
    """
    best = int(median_r.argmax())
    runner_up = np.delete(median_r, best).max(initial=-np.inf)
    if median_r[best] <= threshold:
        return None, f"no component exceeds {threshold:g}"
    if runner_up > threshold:
        return None, f"several components exceed {threshold:g}"
    if margin is not None and median_r[best] - runner_up < margin:
        return None, f"a second component lies within {margin:g}"
    return best, f"one component exceeds {threshold:g}"
