"""Which tests fill the tables under each procedure."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd
from attrs import evolve

from hypnoflow.study.result import TestResult
from hypnoflow.waves.findings import inference, paper_tests
from hypnoflow.waves.findings.controls import ALONG_PROFILE, ALONG_REFERENCE, RunControls, given_travel
from hypnoflow.waves.findings.map_tests import OF_REFERENCE
from hypnoflow.waves.findings.questions import least_favourable
from hypnoflow.waves.measures.record import CONTROLS


@dataclass(frozen=True)
class Counted:
    """The segments and the runs that give the profile, in all bands."""

    segments: pd.DataFrame
    runs: pd.DataFrame
    main: str
    rivals: list[str]
    """The bands that the main one is compared with."""
    has_reference: bool
    is_power: bool
    confidence: float = 0.95

    def in_main_band(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["band"] == self.main]


def tests_of_paper(counted: Counted) -> list[TestResult]:
    """Return the rows of tests.tsv under the paper's procedure."""
    of_distributions = _distributions_as_paper(counted)
    of_controls = [row for row in of_distributions if row["question"] == "ks" and row["about"] in CONTROLS]
    of_bands = list(
        paper_tests.each_band_test(counted.runs, counted.main, counted.rivals, counted.confidence)
    )
    return [
        *of_distributions,
        least_favourable(of_controls, "ks", "each", "too few segments could be judged"),
        paper_tests.direction_ratio(counted.in_main_band(counted.runs), counted.has_reference),
        *of_bands,
        least_favourable(of_bands, "band_against_main", "each", paper_tests.NO_BANDS),
    ]


def calibrated_tests(counted: Counted, controls: RunControls) -> list[TestResult]:
    """Return our rows of tests.tsv, none of which is more significant than the test that anything travels."""
    segments, main, confidence = counted.in_main_band(counted.segments), counted.main, counted.confidence
    travel, along_reference = (
        controls.travel_test(measure, main, confidence) for measure in (ALONG_PROFILE, ALONG_REFERENCE)
    )
    of_waves = beside_papers(inference.distribution_tests(segments), _distributions_as_paper(counted))
    of_waves += inference.dip_excess_tests(segments, confidence)
    of_waves.append(
        inference.direction_test(counted.in_main_band(counted.runs), counted.has_reference, confidence)
    )
    of_bands = inference.band_advantage_test(counted.runs, controls, main, counted.rivals, confidence)
    each_band = inference.each_band_by_subject(counted.runs, main, counted.rivals, confidence)
    return [
        *given_travel(of_waves, travel),
        *given_travel([of_bands, *each_band], along_reference),
        travel,
        along_reference,
    ]


def gated_map_tests(rows: list[TestResult], controls: RunControls, main: str) -> list[TestResult]:
    """Return our rows of map_tests.tsv, each held back by the test of travel that it rests on."""
    travel, gated = controls.travel_test(ALONG_PROFILE, main), list[TestResult]()
    for row in rows:
        if row["question"] == "reference":
            gated += given_travel([row], controls.travel_test(ALONG_REFERENCE, row["about"]))
        else:  # the reference map's own order within a sense owes nothing to the recordings
            gated += [row] if row["question"] == OF_REFERENCE else given_travel([row], travel)
    return gated


def beside_papers(rows: Iterable[TestResult], of_paper: list[TestResult]) -> list[TestResult]:
    """Give each row the `p_paper` and `r` of the paper's row on the same question, if there is one."""
    papers = {(row["question"], row["about"]): row for row in of_paper}
    pairs = ((row, papers.get((row["question"], row["about"]), TestResult())) for row in rows)
    return [evolve(row, p_paper=paper.p_paper).at(r=paper.get("r")) for row, paper in pairs]


def _distributions_as_paper(counted: Counted) -> list[TestResult]:
    """Return the tests of the distributions of r, with `p_paper` where the paper ran that test.

    In fMRI it tests the dip along the gradient and each control, and holds each control against the gradient.
    In ECoG it only holds the rotated control against the profile.
    """
    axis = "reference" if counted.has_reference and not counted.is_power else "profile"
    run_by_paper = {("ks", name) for name in CONTROLS}
    run_by_paper |= set() if counted.is_power else {("dip", name) for name in (axis, *CONTROLS)}
    return [
        evolve(row, p_paper=row.p) if (row["question"], row["about"]) in run_by_paper else row
        for row in inference.distribution_tests(counted.in_main_band(counted.segments), axis)
        if row["about"] != "held_out"
    ]
