"""Whether a block responds at its tags: for each channel, and for the block against its surrogates."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hypnoflow.dsp.trial_arrays import TrialArray, channel_blocks
from hypnoflow.group.controls import control_row
from hypnoflow.ssvep.detection import amplitudes, neighbour_powers, rayleigh_p, tag_phasors
from hypnoflow.ssvep.plan.settings import NeighbourSettings


@dataclass(frozen=True)
class TagResponse:
    """The trials of one stimulus at one frequency."""

    at_tag: np.ndarray
    """Each trial's complex amplitude, as trials × channels."""
    around: np.ndarray
    """Each channel's mean power in the neighbouring bins; NaN if there are none."""
    phasors: np.ndarray
    """Trials × channels."""

    @classmethod
    def of(
        cls,
        trials: TrialArray,
        sfreq_hz: float,
        tag_hz: float,
        lines_hz: list[float],
        settings: NeighbourSettings,
    ) -> "TagResponse":
        others_hz = [one for one in lines_hz if not np.isclose(one, tag_hz)]
        parts = []
        for block in channel_blocks(trials):
            powers = neighbour_powers(
                block, sfreq_hz, tag_hz, settings.each_side, settings.skipped, others_hz
            )
            around = (
                powers[..., 1:].mean(axis=(0, 2)) if powers.shape[-1] > 1 else np.full(block.shape[1], np.nan)
            )
            at_tag = amplitudes(block, sfreq_hz, np.array([tag_hz]))[..., 0]
            parts.append((at_tag, around, tag_phasors(block, sfreq_hz, tag_hz)))
        return cls(*(np.concatenate(own, axis=-1) for own in zip(*parts, strict=True)))

    @property
    def columns(self) -> dict[str, np.ndarray]:
        """Each channel's cells of power.tsv."""
        snr_db = self.snr_db(np.ones((1, len(self.at_tag))))[0]
        return {"snr_neighbours_db": snr_db, "p_response": rayleigh_p(self.phasors)}

    def snr_db(self, turns: np.ndarray) -> np.ndarray:
        """Return the SNR as draws × channels, with the phase-locked part taken from trials turned by `turns`.

        The rest of the power stays. So a surrogate keeps the peak of a resting rhythm that lies at the tag.
        """
        power = self.at_tag.var(axis=0) + np.abs(turns @ self.at_tag / len(self.at_tag)) ** 2
        return 10 * np.log10(power / np.maximum(self.around, np.finfo(float).eps * power))


def block_controls(
    shown: list[TagResponse], harmonic: int, n_draws: int, rng: np.random.Generator
) -> list[dict[str, Any]]:
    """Return the rows of controls.tsv for the mean over channels and shown tags: SNR, then phase consistency.

    All channels of a trial get the same turn, which keeps their covariance.
    """
    snr_db, consistency = [], []
    for one in shown:
        turns = np.exp(2j * np.pi * rng.random((1 + n_draws, len(one.phasors))))
        turns[0] = 1
        snr_db.append(one.snr_db(turns).mean(axis=1))
        consistency.append(np.abs(turns @ one.phasors).mean(axis=1) / len(one.phasors))
    snr, phase = np.mean(snr_db, axis=0), np.mean(consistency, axis=0)
    return [
        control_row("rotated phases", f"f{harmonic}_snr_neighbours_db", snr[0], snr[1:]),
        control_row("rotated phases", f"f{harmonic}_phase_consistency", phase[0], phase[1:]),
    ]
