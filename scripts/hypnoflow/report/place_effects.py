"""Where a contrast's effects lie: at which channels, and in a mean response at which times."""

from collections import defaultdict

from hypnoflow.report.effect_words import is_found, listed, name_of, sized
from hypnoflow.report.results import AnalysisResults
from hypnoflow.study.prose import number, p_value, paragraph, some_of
from hypnoflow.study.result import TestResult, is_known

_MOST_MEASURES = 2


def by_place(analysis: AnalysisResults, contrast: str, measures: list[str]) -> str:
    """Return the sentences on a contrast by channel. `measures` are those that the summary has given."""
    of_channels, of_responses = (
        [row for row in analysis.tests.get(table, ()) if row["contrast"] == contrast]
        for table in ("channel_tests", "response_tests")
    )
    of_channels = [row for row in of_channels if row.get("kind", "channel") == "channel"]
    return paragraph(_by_channel(analysis, of_channels, measures), _of_responses(of_responses))


def _by_channel(analysis: AnalysisResults, rows: list[TestResult], measures: list[str]) -> str:
    """Give first the measures that rise at some channels and fall at others, which their mean hides."""
    by_measure = defaultdict(list)
    for row in rows:
        if is_known(row.estimate) or is_known(row.p):
            by_measure[row["measure"]].append(row)
    given = [by_measure[name] for name in measures if len(by_measure.get(name, ())) > 1]
    if not any(row.can_be_significant for row in rows):
        return _range_of(analysis, given[0]) if given and is_known(given[0][0].estimate) else ""
    opposed = [own for own in by_measure.values() if {1, -1} <= {row.sign for row in own if is_found(row)}]
    found = {own[0]["measure"]: own for own in [*opposed, *given] if any(map(is_found, own))}
    clauses = [
        f"{name_of(own[0]['measure'], analysis)} {_at_channels(own)}"
        for own in list(found.values())[:_MOST_MEASURES]
    ]
    return f"With p corrected over channels, {'; '.join(clauses)}." if clauses else ""


def _at_channels(rows: list[TestResult]) -> str:
    clauses = []
    for sign, verb in {1: "rose", -1: "fell", 0: "differed"}.items():
        if found := [row for row in rows if is_found(row) and row.sign == sign]:
            most = max(found, key=lambda row: abs(row.estimate if sign else row.statistic))
            details = listed(is_known(most.estimate) and sized(most), p_value(most.p))
            where = f"{some_of(len(found), len(rows), 'channel')}, most at " if len(found) > 1 else ""
            clauses.append(f"{verb} at {where}{most['channel']} ({details})")
    return ", and ".join(clauses)


def _range_of(analysis: AnalysisResults, rows: list[TestResult]) -> str:
    lowest, *_, highest = sorted(rows, key=lambda row: row.estimate)
    ends = " to ".join(f"{sized(row)} at {row['channel']}" for row in (lowest, highest))
    return f"By channel, the change of {name_of(lowest['measure'], analysis)} ran from {ends}."


def _of_responses(rows: list[TestResult]) -> str:
    if not (channels := {row["channel"] for row in rows if row.can_be_significant}):
        return ""
    opening = "With p corrected over channels and times, the mean response differed at"
    if not (found := [row for row in rows if is_found(row)]):
        return f"{opening} no channel."
    most = max(found, key=lambda row: abs(row.statistic))
    details = listed(f"{number(most['time_s'])} s", is_known(most.estimate) and sized(most), p_value(most.p))
    where = some_of(len({row["channel"] for row in found}), len(channels), "channel")
    return f"{opening} {where}, most clearly at {most['channel']} ({details})."
