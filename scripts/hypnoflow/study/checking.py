"""What the checks of all analyses share: a finding for each fault of each recording, and unknown names."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from hypnoflow.core.errors import ExcludedError, InputError, listing, listing_with_causes, suggestion
from hypnoflow.core.notes import Adapter, span
from hypnoflow.io.dead_channels import probe_dead_channels
from hypnoflow.io.events import Event, label_counts, read_events
from hypnoflow.io.labels import match_channels
from hypnoflow.io.signal import Signal
from hypnoflow.io.text import MISSING, find_name
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.sheet import Recording
from hypnoflow.study.sizes import Size


class Checker:
    """Gathers what one analysis finds in a dataset before a run."""

    def __init__(self, analysis: str, request: CheckRequest) -> None:
        self._analysis = analysis
        self._request = request
        self._of_recordings: list[Finding] = []
        self._refusals: list[Finding] = []
        self._descriptions: dict[str, Finding] = {}
        self._opened: tuple[Path, Signal] | None = None
        self._probes: dict[tuple[object, ...], dict[str, str]] = {}
        self._dead: dict[str, dict[str, str]] = {}

    @property
    def has_faults(self) -> bool:
        """Whether any recording so far was refused or could not be read."""
        return any(one.level in ("refusal", "unreadable") for one in self._of_recordings)

    @contextmanager
    def recording(self, row: Recording) -> Iterator[Adapter]:
        """Run a block that plans one recording. Its notices, or its error, become findings."""
        adapter = Adapter(self._analysis, self._request.chosen)
        self._request.announce(row)
        try:
            yield adapter
            self._of_recordings += [Finding("notice", text) for text in dict.fromkeys(adapter.notes.notices)]
        except InputError as error:
            self._of_recordings.append(Finding.of_error(error, row.path))
        except ExcludedError as reason:
            self._of_recordings.append(Finding("exclusion", f"{row.path}: {reason}"))

    def open_signal(self, row: Recording, adapter: Adapter) -> Signal:
        """Open a recording as ingest and cleaning will. Neighbouring rows of one file share the work."""
        from hypnoflow.io.ephys import open_signal  # MNE would cost a check of images a second

        if self._opened is None or self._opened[0] != row.path:
            self._opened = (row.path, open_signal(row.path, self._request.read))
        adapter.notes.notices += self._opened[1].notices
        preview = self._request.preview_cleaning
        return preview(self._opened[1], row, adapter.notes) if preview else self._opened[1]

    def live_channels(
        self, row: Recording, signal: Signal, channels: list[str], adapter: Adapter
    ) -> list[str]:
        """Return those of the channels that a few seconds do not show to be dead, and tell of the others."""
        probed = (row.path, row.start_s, row.stop_s, *channels)
        if probed not in self._probes:
            self._probes[probed] = probe_dead_channels(signal, channels, row.start_s, row.stop_s)
        self._dead[row.id] = dead = self._probes[probed]
        if dead and len(dead) == len(channels):
            raise ExcludedError(f"every channel is dead: {listing_with_causes(dead)}")
        if dead:
            adapter.notes.notice(f"channels that seem dead will be left out: {listing_with_causes(dead)}")
        return [name for name in channels if name not in dead]

    def describe_signal(
        self, row: Recording, signal: Signal, events: list[Event], used: Collection[str] | None = None
    ) -> None:
        """Note what will be read of a recording. By default all of its good brain channels are used."""
        bads = signal.bad_channels(row.bads)
        used = [name for name in signal.brain_channels if name not in bads] if used is None else used
        kinds = dict(zip(signal.channels, signal.data.get_channel_types(), strict=True))
        kinds |= self._dead.get(row.id, {}) | dict.fromkeys(bads, "bad")
        others = {name: kind for name, kind in kinds.items() if name not in used}
        if signal.kind == "continuous":
            start_s, stop_s = signal.seconds_within(row.start_s, row.stop_s)
            length = f"{stop_s - start_s:.6g} s"
            n_samples = round((stop_s - start_s) * signal.sfreq_hz)
        else:
            kind = "an average" if signal.kind == "average" else f"{len(signal.events)} epochs"
            length = f"{kind} of {span(signal.data.times[[0, -1]], 's')}"
            n_samples = max(len(signal.events), 1) * len(signal.data.times)
        self._describe(
            row,
            f"{length} at {signal.sfreq_hz:g} Hz, in {signal.unit}",
            f"channels used ({len(used)}): {listing(used)}",
            f"left out: {listing_with_causes(others)}",
            f"events: {label_counts(events)}",
        )
        size = Size(len(used), n_samples, n_samples / signal.sfreq_hz, is_cut=signal.kind == "epochs")
        self._descriptions[row.id] = replace(self._descriptions[row.id], size=size)

    def note_trials(self, row: Recording, n_samples: float) -> None:
        """Note how many samples of a channel all trials hold together, after the last `describe_signal`."""
        if size := (described := self._descriptions[row.id]).size:
            self._descriptions[row.id] = replace(
                described, size=size._replace(n_trial_samples=round(n_samples))
            )

    def describe_images(self, row: Recording, positions: str, n_volumes: int, tr_s: float) -> None:
        """Note what will be read of a run of images."""
        events = read_events(row.events) if row.events else []
        length = f"{n_volumes} volumes, {tr_s:g} s apart ({n_volumes * tr_s:.6g} s)"
        self._describe(row, length, positions, f"events: {label_counts(events)}")

    def _describe(self, row: Recording, first: str, *further: str) -> None:
        labels = ", ".join(label for label in (row.identity | row.part).values() if label != MISSING)
        lines = [f"{labels} ({row.path.name}): {first}", *(f"  {one}" for one in further)]
        self._descriptions[row.id] = Finding("fact", "\n".join(lines), str(row.path))

    def refuse(self, key: str, problem: str) -> None:
        """Refuse a key of the analysis's block."""
        self._refusals.append(Finding.refusing(InputError(problem, place=f"{self._request.where}.{key}")))

    def require_known(self, key: str, names: Iterable[str | None], known: Collection[str], kind: str) -> None:
        """Refuse a key that the user set if it names a subject, event or the like that no recording has."""
        for name in names if key in self._request.chosen else ():
            if name and not find_name(name, known):
                self.refuse(key, f"no recording has the {kind} '{name}'; {suggestion(name, known)}")

    def require_channels(self, key: str, names: Iterable[str | None], known: Collection[str]) -> None:
        """Refuse a key that the user set if it names a channel that no recording has, under any label."""
        unknown = (name for name in names if name and not match_channels(known, [name]))
        self.require_known(key, unknown, known, "channel")

    def findings(self, *facts: str) -> Iterator[Finding]:
        """Yield the facts and then all that was found.

        A refused key would be told again by every recording, so it hides their notices and exclusions.
        """
        hidden = ("notice", "exclusion") if self._refusals else ()
        yield from (Finding("fact", text) for text in facts)
        yield from self._descriptions.values()
        yield from (one for one in self._of_recordings if one.level not in hidden)
        yield from self._refusals
        if not hidden and sum(one.level == "exclusion" for one in self._of_recordings) == len(
            self._request.recordings
        ):
            yield Finding("futile", f"{self._request.where}: every recording will be excluded")
