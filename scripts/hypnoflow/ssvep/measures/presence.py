"""Whether a block responds at its tags: for each channel, and for the block against its surrogates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hypnoflow.group.controls import control_row
from hypnoflow.ssvep.detection import neighbour_powers, rayleigh_p, tag_phasors
from hypnoflow.ssvep.plan.settings import NeighbourSettings


@dataclass(frozen=True)
class TagResponse:
    """The trials of one stimulus at one frequency."""

    powers: np.ndarray
    """Trials × channels × bins, the tag's first."""
    phasors: np.ndarray
    """Trials × channels."""

    @classmethod
    def of(
        cls,
        trials: np.ndarray,
        sfreq_hz: float,
        tag_hz: float,
        lines_hz: list[float],
        settings: NeighbourSettings,
    ) -> "TagResponse":
        others_hz = [one for one in lines_hz if not np.isclose(one, tag_hz)]
        powers = neighbour_powers(trials, sfreq_hz, tag_hz, settings.each_side, settings.skipped, others_hz)
        return cls(powers, tag_phasors(trials, sfreq_hz, tag_hz))

    @property
    def columns(self) -> dict[str, np.ndarray]:
        """Each channel's cells of power.tsv."""
        snr_db = self.snr_db(np.zeros((1, len(self.powers)), int))[0]
        return {"snr_neighbours_db": snr_db, "p_response": rayleigh_p(self.phasors)}

    def snr_db(self, centres: np.ndarray) -> np.ndarray:
        """Return the SNR as draws × channels, if each draw's and trial's bin in `centres` were the tag's."""
        n_trials, n_channels, n_bins = self.powers.shape
        if n_bins == 1:
            return np.full((len(centres), n_channels), np.nan)
        at_tag = self.powers[np.arange(n_trials), :, centres].sum(axis=1)
        around = (self.powers.sum(axis=(0, 2)) - at_tag) / (n_bins - 1)
        return 10 * np.log10(at_tag / np.maximum(around, np.finfo(float).eps * at_tag))


def block_controls(
    shown: list[TagResponse], harmonic: int, n_draws: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Return the rows of controls.tsv for the mean over channels and shown tags: SNR, then phase consistency.

    All channels of a trial get the same bin and the same turn, which keeps their covariance.
    """
    snr_db, consistency = [], []
    for one in shown:
        centres = rng.integers(one.powers.shape[-1], size=(1 + n_draws, len(one.powers)))
        turns = np.exp(2j * np.pi * rng.random(centres.shape))
        centres[0], turns[0] = 0, 1
        snr_db.append(one.snr_db(centres).mean(axis=1))
        consistency.append(np.abs(turns @ one.phasors).mean(axis=1) / len(one.phasors))
    snr, phase = np.mean(snr_db, axis=0), np.mean(consistency, axis=0)
    return [
        control_row("exchanged bins", f"f{harmonic}_snr_neighbours_db", snr[0], snr[1:]),
        control_row("rotated phases", f"f{harmonic}_phase_consistency", phase[0], phase[1:]),
    ]
