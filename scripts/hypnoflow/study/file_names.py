"""Guess from the names of loose files whose they are, and which run or condition each holds."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from hypnoflow.io.text import spelt_alike

_SEPARATORS = " _-"
_WORDS_FOR_SUBJECT = (
    "subject|subj|sub|participant|patient|pat|volunteer|case|animal|rat|mouse|monkey|fly",
    "p|pp|vp|s",  # a letter may also stand for a session, so it counts only where no word does
)
_SUBJECTS = [
    re.compile(rf"(?i)(?<![a-z0-9])({words})[ _-]?\d+(?=$|[ _-]|r(un)?\d)") for words in _WORDS_FOR_SUBJECT
]
_FIRST_NUMBER = re.compile(r"^\D*\d[^ _-]*")
_GROUP = re.compile(r"(?i)(?<![a-z])(patients?|controls|healthy|hc|wt|ko|group)(?![a-z])")
_RUN = re.compile(r"(?i)(?:run|r)?[ _-]?(\d{1,3})")
_NO_CONDITION = re.compile(r"(?i)[\d _-]*|(run|r|ses|session|block|part|rec|day|night)[ _-]?\d+")


class Name(NamedTuple):
    """A file's name without its ending, as the subject and whatever else it says."""

    subject: str
    rest: str = ""


def split_names(stems: Sequence[str]) -> list[Name]:
    """Find the subject in each name, as in `Subject00_1` or `awake_rat3`.

    The names stay whole unless they all follow one pattern. Without a word for the subject, that takes a
    repeated design, such as `K7_pre`, `K7_post`, `M2_pre` and `M2_post`.
    """
    for subject in _SUBJECTS:
        names = _split(stems, subject)
        if names and (len({name.subject for name in names}) > 1 or _are_runs_or_words(names)):
            return names
    names = _split(stems, _FIRST_NUMBER)
    if names and all(_repeats(part) and len(set(part)) > 1 for part in zip(*names, strict=True)):
        return names
    return list(map(Name, stems))


def names_a_subject(name: str) -> bool:
    """Tell whether a name is a word for a subject and a number, such as `rat3`."""
    return any(subject.fullmatch(name) for subject in _SUBJECTS)


def labels_of(names: Sequence[Name]) -> list[dict[str, str]]:
    """Return the subject and run of each file, and its condition if the names seem to state one.

    A run keeps the number in its name, so that a subject who lacks the first still has the second.
    """
    if any(_GROUP.search(name.rest) for name in names):  # each group numbers its own subjects
        names = [Name(f"{name.rest}_{name.subject}".lstrip("_"), name.rest) for name in names]
    subjects, rests = (spelt_alike(part) for part in zip(*names, strict=True))
    numbers = [match[1] for rest in rests if (match := _RUN.fullmatch(rest))]
    if len(numbers) == len(names) == len(set(zip(subjects, numbers, strict=True))):
        return [{"subject": subject, "run": run} for subject, run in zip(subjects, numbers, strict=True)]
    is_shared = len(set(subjects)) == 1 or len(set(rests)) < len(set(zip(subjects, rests, strict=True)))
    are_conditions = is_shared and len(set(rests)) > 1 and not any(map(_NO_CONDITION.fullmatch, rests))
    rows, counts = [], Counter[str]()
    for subject, rest in zip(subjects, rests, strict=True):
        counts[subject] += 1
        rows.append({"subject": subject, "run": str(counts[subject])})
        if are_conditions:
            rows[-1]["condition"] = rest
    return rows


def _split(stems: Sequence[str], subject: re.Pattern[str]) -> list[Name]:
    """Split each name at a pattern, or return nothing if one lacks it. Words in all names are dropped."""
    matches = [match for stem in stems if (match := subject.search(stem))]
    if len(matches) < len(stems):
        return []
    others = [re.findall(f"[^{_SEPARATORS}]+", subject.sub("_", stem, count=1)) for stem in stems]
    shared = {word for word in others[0] if word.isalpha() and all(word in words for words in others)}
    shared = {word for word in shared if not _NO_CONDITION.fullmatch(f"{word}1")}
    return [
        Name(match[0], "_".join(word for word in words if word not in shared))
        for match, words in zip(matches, others, strict=True)
    ]


def _are_runs_or_words(names: Sequence[Name]) -> bool:
    """Tell whether the rest of each name is too plain to hold another subject, as `S1_K07` would."""
    return all(_NO_CONDITION.fullmatch(name.rest) or not re.search(r"\d", name.rest) for name in names)


def _repeats(values: Sequence[str]) -> bool:
    return len(set(values)) < len(values)
