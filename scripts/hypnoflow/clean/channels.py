"""Interpolate bad channels and change the reference. Each step turns one mixing into the next."""

from dataclasses import replace

import numpy as np

from hypnoflow.clean import neighbours, scalp
from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.core.notes import Notes
from hypnoflow.core.notices import Concern
from hypnoflow.io.labels import find_channel, read_label, shaft_contacts
from hypnoflow.io.mixing import Mixing
from hypnoflow.io.signal import BRAIN_TYPES
from hypnoflow.study.cleaning import RecordingCleanSettings

Derivations = dict[str, dict[str, float]]
"""For each new channel, the weight of each contact that it is made from."""


def with_interpolation(mixing: Mixing, settings: RecordingCleanSettings, notes: Notes) -> Mixing:
    """Replace the bad scalp channels that have a position by splines through the good ones."""
    if not settings.interpolate:
        return mixing
    cap, centre_m, _ = _cap(mixing, "interpolate")
    good, bad = mixing.good(cap), [name for name in cap if name in mixing.bads]
    if others := [name for name in mixing.of_types(BRAIN_TYPES) if name in mixing.bads and name not in cap]:
        notes.notice(
            f"bad channels that are not interpolated, having no place on the scalp: {listing(others)}"
        )
    if len(bad) > settings.most_interpolated * len(cap):
        notes.flag(
            Concern.TOO_MANY_BAD_CHANNELS, f"no channel is interpolated, as {len(bad)} of {len(cap)} are bad"
        )
        return mixing
    if not bad:
        return mixing
    notes.notice(f"channels interpolated: {listing(bad)}")
    good_m, bad_m = (mixing.points_m[mixing.rows(names)] for names in (good, bad))
    weights = scalp.interpolation_weights(good_m, bad_m, centre_m)
    return replace(mixing.with_sums(bad, good, weights), bads=[one for one in mixing.bads if one not in bad])


def with_reference(mixing: Mixing, settings: RecordingCleanSettings, notes: Notes) -> Mixing:
    """Apply `clean.reference` to the brain channels. The others stay as they are."""
    if settings.reference is None:
        return mixing
    on_scalp, contacts = _scalp_and_contacts(mixing)
    if settings.reference == "average":
        for group in (one for one in (on_scalp, contacts) if one):
            mixing = _with_average(mixing, group, notes)
        return mixing
    if settings.reference == "laplacian" and not contacts:
        _note_references(on_scalp, notes)
        return _with_surface_laplacian(mixing, notes)
    if settings.pairs is not None:
        pairs = [(_known(first, mixing), _known(second, mixing)) for first, second in settings.pairs]
    elif contacts:
        pairs = neighbours.along_shafts(contacts)
        notes.notice("contacts are taken as neighbours by their numbers; on a grid, set clean.pairs")
    else:
        pairs = neighbours.double_banana(on_scalp)
    brain = mixing.of_types(BRAIN_TYPES)
    derivations = _bipolar(pairs) if settings.reference == "bipolar" else _shaft_laplacian(pairs)
    if not derivations:
        raise InputError(
            f"clean.reference: the names {listing(brain, 8)} tell no neighbours; "
            "name the pairs of a bipolar reference in clean.pairs, or keep the recorded one by clean: null"
        )
    used = {contact for own in derivations.values() for contact in own}
    if unused := [name for name in brain if name not in used]:
        notes.notice(f"channels left out of the {settings.reference} reference: {listing(unused)}")
    return _with_derivations(mixing, derivations)


def _scalp_and_contacts(mixing: Mixing) -> tuple[list[str], list[str]]:
    """Split the brain channels into those on the scalp and those inside the skull.

    Many formats call every channel EEG. Of these, the labels tell the contacts, unless they lie on a cap.
    """
    brain, eeg = mixing.of_types(BRAIN_TYPES), mixing.of_types(("eeg",))
    placed = mixing.placed(eeg)
    on_cap = placed if scalp.fit_sphere(mixing.points_m[mixing.rows(placed)]) else []
    by_label = shaft_contacts(eeg).keys() - set(on_cap)
    on_scalp = [name for name in eeg if name not in by_label]
    return on_scalp, [name for name in brain if name not in on_scalp]


def _with_average(mixing: Mixing, channels: list[str], notes: Notes) -> Mixing:
    """Take the mean of the good ones from each of these channels."""
    if len(good := mixing.good(channels)) < 2:
        if len(mixing.of_types(BRAIN_TYPES)) < 2:
            raise InputError(
                "clean.reference: a lone channel less its own average is zero; remove the setting"
            )
        notes.notice(f"channels marked bad, having no other to be averaged with: {listing(channels)}")
        return replace(mixing, bads=[*mixing.bads, *good])
    if len(good) < scalp.FEWEST_ELECTRODES:
        notes.notice(f"the average of only {len(good)} channels takes away much of what they share")
    _note_references(good, notes)
    return mixing.with_sums(good, good, np.eye(len(good)) - 1 / len(good))


def _note_references(channels: list[str], notes: Notes) -> None:
    if len(named := sorted(set(map(neighbours.reference_of, channels)) - {""})) > 1:
        notes.notice(
            f"the labels name different references ({listing(named, 4)}), which clean.reference cannot remove"
        )


def _cap(mixing: Mixing, key: str) -> tuple[list[str], np.ndarray, float]:
    """Return the scalp channels that have a position, and the centre and radius of their sphere."""
    cap = mixing.placed(mixing.of_types(("eeg",)))
    if (sphere := scalp.fit_sphere(mixing.points_m[mixing.rows(cap)])) is None:
        raise InputError(
            f"clean.{key}: needs at least {scalp.FEWEST_ELECTRODES} EEG channels with positions on a head, "
            + (f"and the {len(cap)} positions form no cap" if cap else "and none has a position")
            + "; see clean.montage"
        )
    return cap, *sphere


def _with_surface_laplacian(mixing: Mixing, notes: Notes) -> Mixing:
    cap, centre_m, radius_m = _cap(mixing, "reference")
    good = mixing.good(cap)
    # What the Laplacian cannot use would stay in volts, beside channels in V/cm².
    bads = [*mixing.bads, *(name for name in mixing.good(mixing.of_types(("eeg",))) if name not in cap)]
    if len(good) < scalp.FEWEST_ELECTRODES:
        notes.notice(f"{len(good)} good channels are too few for a Laplacian, so all are marked bad")
        return replace(mixing, bads=[*bads, *good])
    notes.notice("the reference is the surface Laplacian, so values given in µV are in µV/cm²")
    weights = scalp.laplacian_weights(mixing.points_m[mixing.rows(good)], centre_m, radius_m)
    return replace(mixing.with_sums(good, good, weights), bads=bads, is_potential=False)


def _known(name: str, mixing: Mixing) -> str:
    if (found := find_channel(name, mixing.channels)) is None:
        raise InputError(f"clean.pairs: it has no channel '{name}'; {suggestion(name, mixing.channels)}")
    return found


def _bipolar(pairs: list[tuple[str, str]]) -> Derivations:
    if same := [first for first, second in pairs if first == second]:
        raise InputError(f"clean.pairs: {same[0]} is paired with itself")
    names = [_name_of_pair(*pair) for pair in pairs]
    if len(set(names)) < len(set(pairs)):
        names = list(map("-".join, pairs))
    return {name: {first: 1.0, second: -1.0} for name, (first, second) in zip(names, pairs, strict=True)}


def _name_of_pair(first: str, second: str) -> str:
    """Name a pair by its electrodes, as `Fp1-F7`, if the labels' references cancel."""
    if neighbours.reference_of(first) != neighbours.reference_of(second):
        return f"{first}-{second}"
    return f"{read_label(first).electrode}-{read_label(second).electrode}"


def _shaft_laplacian(pairs: list[tuple[str, str]]) -> Derivations:
    """Return each contact less the mean of its two neighbours. The ends of a shaft have none."""
    before, after = {second: first for first, second in pairs}, dict(pairs)
    return {name: {name: 1.0, before[name]: -0.5, after[name]: -0.5} for name in after if name in before}


def _with_derivations(mixing: Mixing, derivations: Derivations) -> Mixing:
    """Put the derived channels in place of the brain channels. One that holds a bad contact is bad."""
    brain = mixing.of_types(BRAIN_TYPES)
    every = derivations | {name: {name: 1.0} for name in mixing.channels if name not in brain}
    rows = [mixing.rows(list(own)) for own in every.values()]
    return Mixing(
        weights=np.array(
            [np.array(list(own.values())) @ mixing.weights[mixing.rows(list(own))] for own in every.values()]
        ),
        channels=list(every),
        types=[mixing.types[own[0]] for own in rows],
        bads=[name for name, own in every.items() if not own.keys().isdisjoint(mixing.bads)],
        points_m=np.array([mixing.points_m[own].mean(axis=0) for own in rows]),
        contacts={name: tuple(own) for name, own in derivations.items()},
    )
