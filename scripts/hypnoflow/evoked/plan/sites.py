"""Which channels hold a contact through which the stimulus was given."""

import re
from collections.abc import Iterable, Mapping

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes
from hypnoflow.io.labels import read_label
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import same_name

_SEPARATOR = r"\s*[-–−,;+/:]\s*|(?<=\d) "
# Clinical systems wrap a contact's name, as in `EEG LA01-Ref` or `POL LA1`.


def without_stimulated(
    signal: Signal, sites: Iterable[str], drop: bool | None, notes: Notes, *, is_split: bool
) -> list[str]:
    """Return the brain channels to analyse, and tell the user about those at the sites.

    `drop` is the setting `evoked.drop_stimulated`.
    """
    channels = signal.brain_channels
    if drop is False:
        return channels
    at_site = {site: stimulated_channels(site, channels, signal.contacts) for site in sites}
    stimulated = [name for name in channels if any(name in own for own in at_site.values())]
    if not (drop or is_split):
        if stimulated:
            notes.notice(f"stimulated channels are kept: {listing(stimulated)}; see evoked.drop_stimulated")
        return channels
    if unknown := [site for site, own in at_site.items() if not own]:
        notes.notice(f"the site {listing(unknown)} names no channel, so none is left out for it")
    if drop and not at_site:
        notes.notice("neither the events nor the sheet name a site, so no channel is left out as stimulated")
    if stimulated:
        notes.notice(f"channels left out as stimulated (evoked.drop_stimulated): {listing(stimulated)}")
    return [name for name in channels if name not in stimulated]


def stimulated_channels(
    site: str, channels: Iterable[str], made_from: Mapping[str, Iterable[str]] | None = None
) -> list[str]:
    """Return the channels that share a contact with a site such as `LA1-LA2`, `LA1-2` or `LA01`.

    A channel that is itself named as a pair, such as `LA2-LA3`, holds both of its contacts.
    `made_from` gives the contacts of channels that cleaning has derived.
    """
    contacts, made_from = _contacts_in(site), made_from or {}
    return [
        name for name in channels if any(contacts & _contacts_in(one) for one in made_from.get(name, [name]))
    ]


def _contacts_in(name: str) -> set[str]:
    """Return the contacts that a name lists, spelt without case, spaces or leading zeros."""
    contacts, electrode = set(), ""
    label = read_label(name)
    name = same_name("-".join(filter(None, (label.electrode, label.reference))))
    # A hyphen between letters and a number lies within a contact's name, as in `LA-1`.
    for word in re.split(_SEPARATOR, re.sub(r"(?<=[^\W\d])[-_ ](?=\d)", "", name)):
        if numbered := re.fullmatch(r"(.*?)(\d+)", word):
            electrode = numbered[1] or electrode
            contacts.add(f"{electrode}{int(numbered[2])}")
        elif word:
            contacts.add(word)
    return contacts
