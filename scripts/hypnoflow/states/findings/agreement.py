"""The table and the tests of the agreement between subjects, under each procedure."""

import numpy as np
import pandas as pd
from attrs import evolve

from hypnoflow.core.seeds import generator
from hypnoflow.states.findings import validation
from hypnoflow.states.findings.fits import Fits
from hypnoflow.states.findings.questions import answering, given_premise
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.result import TestResult


def agreement_results(
    points: dict[str, np.ndarray],
    k: int,
    settings: StatisticsSettings,
    seed: int,
    procedure: Procedure,
    fits: Fits,
) -> tuple[pd.DataFrame, list[TestResult]]:
    """Return agreement.tsv, and the tests of whether the subjects, whose `points` these are, share states.

    The paper has three tests against chance. Our procedure adds rotated states, which the others must pass.
    """
    centroids = validation.own_centroids(points, k, settings, seed, fits)
    table = validation.agreement_table(points, k, settings, seed, centroids)
    of_pairs, of_draws = validation.random_labellings(points, centroids, settings.n_random_labellings, seed)
    table.loc[table["centroids"] == "own", "least_by_chance"] = of_pairs
    tests = (
        *validation.agreement_tests(table, settings.confidence),
        validation.labelling_test(table, of_draws),
    )
    agreement, *further = (evolve(test, p_paper=test.p_own) for test in tests)
    # It has a row of its own, since under our procedure the rotation test takes that of `agreement`.
    further.append(answering("random_centroids", agreement))
    if procedure == "paper" or len(centroids) < 2:
        return table, [agreement, *further]
    rng = generator(seed, "states", "rotations")
    rotated = validation.rotation_test(points, centroids, settings.n_rotations, rng, settings.confidence)
    rotated = evolve(rotated, p_paper=agreement.p_paper).at(magnitude=agreement.cells["magnitude"])
    reason = "subjects agree no better than after a rotation"
    return table, [rotated, *(given_premise(test, "rotation", rotated.p, reason) for test in further)]
