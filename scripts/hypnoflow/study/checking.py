"""What the checks of all analyses share: a finding for each fault of each recording, and unknown names."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from hypnoflow.core.errors import ExcludedError, InputError, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.io.signal import find_channel
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.sheet import Recording


class Checker:
    """Gathers what one analysis finds in a dataset before a run."""

    def __init__(self, analysis: str, request: CheckRequest) -> None:
        self._analysis = analysis
        self._request = request
        self._of_recordings: list[Finding] = []
        self._refusals: list[Finding] = []

    @contextmanager
    def recording(self, row: Recording) -> Iterator[Adapter]:
        """Run a block that plans one recording. Its notices, or its error, become findings."""
        adapter = Adapter(self._analysis, self._request.chosen)
        try:
            yield adapter
            self._of_recordings += [Finding("notice", text) for text in adapter.notes.notices]
        except InputError as error:
            self._of_recordings.append(Finding.of_error(error, row.path))
        except ExcludedError as reason:
            self._of_recordings.append(Finding("exclusion", f"{row.path}: {reason}"))

    def refuse(self, key: str, problem: str) -> None:
        """Refuse a key of the analysis's block."""
        self._refusals.append(Finding("refusal", f"{self._request.where}.{key}: {problem}"))

    def require_known(self, key: str, names: Iterable[str | None], known: Collection[str], kind: str) -> None:
        """Refuse a key that the user set if it names a channel, event or the like that no recording has."""
        for name in names if key in self._request.chosen else ():
            if name and not find_channel(name, known):
                self.refuse(key, f"no recording has the {kind} '{name}'; {suggestion(name, known)}")

    def findings(self, *facts: str) -> Iterator[Finding]:
        """Yield the facts and then all that was found.

        A refused key would be told again by every recording, so it hides their notices and exclusions.
        """
        hidden = ("notice", "exclusion") if self._refusals else ()
        yield from (Finding("fact", text) for text in facts)
        yield from (one for one in self._of_recordings if one.level not in hidden)
        yield from self._refusals
