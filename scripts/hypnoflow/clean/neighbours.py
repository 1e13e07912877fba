"""Which electrodes are neighbours, told from their labels."""

from itertools import pairwise

from hypnoflow.io.labels import contact_number, read_label, scalp_electrodes

# The longitudinal bipolar montage of clinical EEG, or double banana.
_CHAINS = ("Fp1 F7 T7 P7 O1", "Fp1 F3 C3 P3 O1", "Fz Cz Pz", "Fp2 F4 C4 P4 O2", "Fp2 F8 T8 P8 O2")


def reference_of(channel: str) -> str:
    """Return the reference that a label names. The difference of two channels loses only one they share."""
    return (read_label(channel).reference or "").upper()


def double_banana(channels: list[str]) -> list[tuple[str, str]]:
    """Return the pairs of the double banana whose electrodes were both recorded, against one reference."""
    by_reference: dict[str, dict[str, str]] = {}
    for channel, electrode in scalp_electrodes(channels).items():
        by_reference.setdefault(reference_of(channel), {}).setdefault(electrode, channel)
    pairs: dict[tuple[str, str], tuple[str, str]] = {}
    for first, second in (pair for chain in _CHAINS for pair in pairwise(chain.split())):
        for own in by_reference.values():
            if first in own and second in own:
                pairs.setdefault((first, second), (own[first], own[second]))
    return list(pairs.values())


def along_shafts(channels: list[str]) -> list[tuple[str, str]]:
    """Return the pairs of contacts that have the same name and consecutive numbers, such as LA1 and LA2."""
    contacts = {(reference_of(name), *found): name for name in channels if (found := contact_number(name))}
    return [
        (name, contacts[reference, shaft, number + 1])
        for (reference, shaft, number), name in contacts.items()
        if (reference, shaft, number + 1) in contacts
    ]
