"""Which of a recording's channels make up each region."""

from collections.abc import Mapping, Sequence

from hypnoflow.core.errors import listing
from hypnoflow.core.notes import Notes
from hypnoflow.io.labels import match_channels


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
