"""Which of the usual channels a recording lacks, and which of its own make up each region."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes
from hypnoflow.io.labels import channel_keys, match_channels


@dataclass(frozen=True)
class Lack:
    """The channels that most recordings have, and that one lacks."""

    channels: list[str]
    n_usual: int
    extra: list[str]
    """Those that it has, and most lack."""

    @property
    def is_unusual(self) -> bool:
        return bool(self.channels or self.extra)

    @property
    def is_too_much(self) -> bool:
        """Whether too few are left to place the recording among the states."""
        return 2 * len(self.channels) > self.n_usual

    def in_words(self, has_search: bool) -> str:
        if not self.channels:
            extra = listing(self.extra)
            return f"its means over channels also hold {extra}, which others lack (states.channels)"
        problem = f"it lacks {listing(self.channels)}, which most have"
        if has_search and self.is_too_much:
            return f"{problem}, and the states need half of those (states.channels)"
        among_states = ", which also stand in for them among the states" if has_search else ""
        return f"{problem}, so its measures are those of its other channels{among_states}"


def lacking_channels(recordings: list[list[str]]) -> list[Lack]:
    """Return what each recording lacks of the commonest set of channels, however they are labelled."""
    names = [dict(zip(channel_keys(channels), channels, strict=True)) for channels in recordings]
    sets = [frozenset(own) for own in names]
    usual = names[sets.index(Counter(sets).most_common(1)[0][0])] if sets else {}
    return [
        Lack(
            [name for key, name in usual.items() if key not in own],
            len(usual),
            [name for key, name in own.items() if key not in usual],
        )
        for own in names
    ]


def region_members(
    regions: Mapping[str, Sequence[str]], channels: list[str], notes: Notes
) -> dict[str, list[str]]:
    """Return the analysed channels of each region that has any, as the recording spells them."""
    members = {}
    for region, names in regions.items():
        if own := list(match_channels(channels, names)):
            members[region] = own
        if lacking := [name for name in names if not match_channels(channels, [name])]:
            outcome = "its other channels are used" if own else "it is n/a"
            notes.notice(f"states.regions.{region} lacks {listing(lacking)}, so {outcome}")
    return members
