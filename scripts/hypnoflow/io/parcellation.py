"""Averaging the vertices or voxels of a series within the regions of an atlas."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hypnoflow.io.positions import Positions


@dataclass(frozen=True)
class Parcellation:
    """Which parcel each position of a file belongs to."""

    of: Positions
    """The positions of the file."""
    rows: np.ndarray
    """For each of them the index of its parcel, or −1."""
    names: np.ndarray

    @classmethod
    def by_regions(cls, positions: Positions, regions: np.ndarray) -> "Parcellation":
        """Make a parcel of each region of the cortex, and after those one of each subcortical structure.

        A region that lies on the surfaces of both hemispheres becomes two parcels, `L_…` and `R_…`.
        """
        is_deep = positions.structures != ""
        is_right = np.isin(np.arange(len(regions)), positions.rows_of_right)
        regions = np.where(is_deep, "", regions)
        on_both = np.intersect1d(regions[is_right], regions[~is_right & (regions != "")])
        sides = np.where(np.isin(regions, on_both), np.where(is_right, "R_", "L_"), "")
        own = np.where(is_deep, positions.structures, np.char.add(sides, regions)).tolist()
        # Numbers are sorted by their size, and names by the alphabet.
        cortical = sorted(
            set(own) - {"", *positions.structures}, key=lambda name: name.zfill(20 * name.isdecimal())
        )
        names = [*cortical, *dict.fromkeys(positions.structures[is_deep])]
        places = {name: place for place, name in enumerate(names)}
        return cls(positions, np.array([places.get(name, -1) for name in own]), np.array(names, dtype=str))

    @property
    def parcels(self) -> Positions:
        """The parcels as positions, each at the centre of its own."""
        sides = (np.where(rows >= 0, self.rows[rows], -1) for rows in self.of.rows_of_vertices)
        structures = self.shared(self.of.structures)
        return Positions("parcels", self.names, structures, self.mean(self.of.points_mm), *sides)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Average positions × … into parcels × …, leaving out each position that has a missing value."""
        is_whole = np.isfinite(values).reshape(len(values), -1).all(axis=1)
        (used,) = np.nonzero(is_whole & (self.rows >= 0))
        counts = np.bincount(self.rows[used], minlength=len(self.names))
        weights = (1 / counts[self.rows[used]]).astype(values.dtype)
        means = sparse.csr_array((weights, (self.rows[used], used)), (len(counts), len(values))) @ values
        means[counts == 0] = np.nan
        return means

    def shared(self, labels: np.ndarray) -> np.ndarray:
        """Return the label that all positions of each parcel have, or empty text if they differ."""
        inside = self.rows >= 0
        found = np.zeros(len(self.names), dtype=labels.dtype)
        found[self.rows[inside]] = labels[inside]
        found[self.rows[inside & (labels != found[self.rows])]] = ""
        return found

    def expand(self, values: np.ndarray) -> np.ndarray:
        """Turn … × parcels into … × the file's positions, with NaN outside the parcels."""
        return np.where(self.rows >= 0, values[..., self.rows], np.nan)
