"""Remove one recording's eye and heart components, as the rules and then the user decide."""

from dataclasses import dataclass

import numpy as np

from hypnoflow.clean import components, scalp
from hypnoflow.clean.sample import Sample, faults_of_spreads
from hypnoflow.core.errors import InputError, UnavailableError, listing
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.io.labels import read_label, shaft_contacts
from hypnoflow.io.mixing import Mixing
from hypnoflow.io.signal import BRAIN_TYPES
from hypnoflow.study.cleaning import AutomaticIcaSettings, Decision

FEWEST_CHANNELS = 4
_SAMPLES_PER_WEIGHT = 10
_FRONTOPOLAR = ("fp1", "fp2", "fpz", "af7", "af8")
_BLINK_KURTOSIS = 5


@dataclass(frozen=True)
class Removal:
    """The components of a recording, and the verdict on each."""

    channels: list[str]
    found: components.Components
    sources: np.ndarray
    """Shape (n_components, n_segments, n_times)."""
    rows: list[dict[str, object]]
    """A row of components.tsv for each."""

    @property
    def removed(self) -> np.ndarray:
        return np.array([row["remove"] for row in self.rows], dtype=bool)

    def applied_to(self, mixing: Mixing) -> Mixing:
        return mixing.with_sums(self.channels, self.channels, self.found.without(self.removed))


def judge_components(
    sample: Sample,
    mixing: Mixing,
    settings: AutomaticIcaSettings,
    decisions: list[Decision],
    fit: str,
    rng: np.random.Generator,
    notes: Notes,
) -> Removal:
    """Fit ICA to the good brain channels of a sample, and decide which components to remove."""
    channels = mixing.good(mixing.of_types(BRAIN_TYPES))
    if len(channels) < FEWEST_CHANNELS:
        raise UnavailableError(f"it needs {FEWEST_CHANNELS} good channels, and there are {len(channels)}")
    # Only the extremes of a segment tell whether it is calm.
    extremes = np.stack([sample.volts.min(axis=-1), sample.volts.max(axis=-1)], axis=-1)
    calm = np.flatnonzero(components.calm_segments(extremes[:, mixing.rows(channels)]))

    def joined(names: list[str]) -> np.ndarray:
        volts = np.empty((len(names), len(calm) * sample.volts.shape[-1]))
        for trace, row in zip(volts, mixing.rows(names), strict=True):
            trace[:] = np.nan_to_num(sample.volts[calm, row]).ravel()
        return volts

    own = joined(channels)
    supported = int(np.sqrt(own.shape[1] / _SAMPLES_PER_WEIGHT))
    n_components = min(settings.n_components, components.rank_of(own), supported) if supported > 1 else 0
    if n_components < FEWEST_CHANNELS - 1 and n_components < settings.n_components:
        raise UnavailableError(f"{own.shape[1] / sample.sfreq_hz:.0f} s of calm signal are too few")
    found = components.fit_components(own, n_components, rng)
    if not found.has_converged:
        notes.flag(Concern.ICA_NOT_CONVERGED, "ICA did not converge; look at its components")
    sources = found.filters @ own

    def compared(names: list[str], band_hz: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
        if not names:
            return np.full(n_components, np.nan), np.zeros(n_components)
        return components.likeness(sources, joined(names), sample.sfreq_hz, band_hz)

    eog, ecg = (_witnesses(kind, sample, mixing, notes) for kind in ("eog", "ecg"))
    frontal = _above_the_eyes(channels, mixing)
    _note_witnesses(settings, eog, frontal, ecg, notes)
    front_r = compared(frontal, components.EYE_BAND_HZ)[0]
    eye_r, on_eog = compared(eog, components.EYE_BAND_HZ) if eog else (front_r, np.zeros(n_components))
    heart_r, kurtosis = compared(ecg, components.HEART_BAND_HZ)[0], components.excess_kurtosis(sources)
    # The frontal rhythms of anaesthesia reach the EOG too, but they are larger on the scalp than at the eyes.
    sizes, is_frontal, least_r = np.abs(found.maps), np.isin(channels, frontal), settings.eye_r or np.inf
    at_front, behind = (sizes[rows].max(axis=0, initial=0) for rows in (is_frontal, ~is_frontal))
    is_blink = (front_r >= least_r) & (at_front >= behind) & (kurtosis >= _BLINK_KURTOSIS)
    is_eye = (eye_r >= least_r) & (np.maximum(on_eog, at_front) >= behind) if eog else is_blink
    kinds = np.select([is_eye, heart_r >= (settings.heart_r or np.inf)], ["eye", "heart"], "other")
    overruled = _checked(decisions, n_components, fit, notes)
    is_kept = (kinds == "other") & ~np.isin(range(n_components), list(overruled))
    _note_kept(is_kept & (eye_r >= least_r), is_kept & is_blink & ~is_eye.any(), notes)
    variance = np.sum([trace.var() for trace in own])
    rows: list[dict[str, object]] = [
        {
            "component": number,
            "remove": overruled.get(number, bool(kinds[number] != "other")),
            "fit": fit,
            "kind": str(kinds[number]),
            "decided_by": "user" if number in overruled else "rule",
            "eye_r": eye_r[number],
            "heart_r": heart_r[number],
            "kurtosis": kurtosis[number],
            "variance_share": np.sum(found.maps[:, number] ** 2) / variance,
            "peak_channel": channels[sizes[:, number].argmax()],
        }
        for number in range(n_components)
    ]
    return Removal(channels, found, sources.reshape(n_components, len(calm), -1), rows)


def _witnesses(kind: str, sample: Sample, mixing: Mixing, notes: Notes) -> list[str]:
    """Return the EOG or ECG channels that are neither bad nor dead."""
    names = mixing.good(mixing.of_types((kind,)))
    brain = mixing.good(mixing.of_types(BRAIN_TYPES))  # they set the scale of what is flat
    faults = {
        name: faults_of_spreads(sample.spreads[:, mixing.rows([name, *brain])], None)[0] for name in names
    }
    for name in (one for one in names if faults[one]):
        notes.notice(f"ICA does not use the {kind.upper()} channel {name}, which is {faults[name]}")
    return [name for name in names if not faults[name]]


def _above_the_eyes(channels: list[str], mixing: Mixing) -> list[str]:
    """Return the frontopolar channels by their labels or, on a cap without such labels, by their places."""
    eeg = [name for name in mixing.of_types(("eeg",)) if name in channels]
    contacts = shaft_contacts(eeg)
    named = [
        one for one in eeg if read_label(one).electrode.casefold() in _FRONTOPOLAR and one not in contacts
    ]
    placed = mixing.placed(eeg)
    return named or np.array(placed)[scalp.around_the_eyes(mixing.points_m[mixing.rows(placed)])].tolist()


def _note_kept(follows_eyes: np.ndarray, blinks_unseen: np.ndarray, notes: Notes) -> None:
    advice = "look at their pictures, and see clean.ica.decisions"
    if follows_eyes.any():
        notes.notice(
            "components that pass eye_r are kept, as they do not look like the eyes otherwise: "
            f"{listing(np.flatnonzero(follows_eyes).tolist())}; {advice}"
        )
    if blinks_unseen.any():
        notes.notice(
            "components that look like blinks are kept, as no EOG channel follows them: "
            f"{listing(np.flatnonzero(blinks_unseen).tolist())}; {advice}"
        )


def _note_witnesses(
    settings: AutomaticIcaSettings, eog: list[str], frontal: list[str], ecg: list[str], notes: Notes
) -> None:
    if settings.eye_r and not eog:
        notes.notice(
            f"there is no live EOG channel, so ICA seeks blinks alone, at {listing(frontal)}"
            if frontal
            else "ICA cannot tell eye components, as there is no EOG or frontopolar channel; "
            "see read.types and clean.montage"
        )
    if settings.heart_r and not ecg:
        notes.notice("ICA cannot tell heart components, as there is no ECG channel; see read.types")


def _checked(decisions: list[Decision], n_components: int, fit: str, notes: Notes) -> dict[int, bool]:
    """Return whether the user removes a component, by its number. A decision on another fit is refused."""
    for one in decisions:
        if one.fit not in (None, fit):
            raise InputError(
                f"clean.ica.decisions: component {one.component} was decided for the fit {one.fit}, and the "
                f"fit is now {fit}; delete this recording's lines, run, and look at its components again"
            )
        if one.component >= n_components:
            raise InputError(
                f"clean.ica.decisions: there is no component {one.component}, only 0 to {n_components - 1}"
            )
        if one.fit is None:
            notes.notice("clean.ica.decisions has no column 'fit', so a renumbered component would go unseen")
    return {one.component: one.remove for one in decisions}
