"""The fixed effects of a linear model, coded so that each coefficient is an average effect.

A level is compared with its reference at the mean of the numeric columns, and averaged equally over the
levels of the other factors. The usual coding would give it at 0 and at their references, where a main effect
in a model with an interaction is easily misread.
"""

from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

import numpy as np

from hypnoflow.core.errors import UnavailableError

FEWEST_SUBJECTS = 3


class Coefficient(NamedTuple):
    """A column of the design: its term, and for each of that term's columns the level, or None if numeric."""

    term: tuple[str, ...]
    levels: tuple[str | None, ...]


class Design(NamedTuple):
    """A matrix of rows × coefficients, which begins with the intercept."""

    matrix: np.ndarray
    coefficients: list[Coefficient]
    means: dict[str, float]
    """Each numeric column's mean over subjects, at which it is centred."""


def design_of(
    columns: Mapping[str, np.ndarray],
    levels: Mapping[str, Sequence[str]],
    terms: Sequence[tuple[str, ...]],
    subjects: np.ndarray,
) -> Design:
    """Code the terms, or raise UnavailableError if the rows cannot tell their effects apart.

    A column that has `levels` holds the place of each row's level, and 0 is its reference. Another level that
    no row has is left out.
    """
    _, of_row, sizes = np.unique(subjects, return_inverse=True, return_counts=True)
    if len(sizes) < FEWEST_SUBJECTS:
        raise UnavailableError(f"a model needs {FEWEST_SUBJECTS} subjects with a value, and has {len(sizes)}")
    coded: dict[str, dict[str | None, np.ndarray]] = {}
    means = {}
    for name, values in columns.items():
        present = np.unique(values)
        if name in levels and present[0] != 0:
            raise UnavailableError(f"no recording with a value has the reference, {name} '{levels[name][0]}'")
        if len(present) < 2:
            raise UnavailableError(f"'{name}' is the same in all recordings with a value")
        if name in levels:
            coded[name] = {levels[name][int(one)]: (values == one) - 1 / len(present) for one in present[1:]}
        else:
            means[name] = float(np.average(values, weights=1 / sizes[of_row]))
            coded[name] = {None: values - means[name]}
    parts, coefficients = [np.ones(len(subjects))], [Coefficient((), ())]
    for term in terms:
        for cell in product(*(coded[name] for name in term)):
            if len(parts) + 1 >= len(subjects):
                raise UnavailableError(f"{len(subjects)} values are too few for so many effects")
            parts.append(
                reduce(np.multiply, (coded[name][one] for name, one in zip(term, cell, strict=True)))
            )
            coefficients.append(Coefficient(term, cell))
        if not _has_full_rank(np.column_stack(parts)):
            cause = "some of its combinations are lacking, or it" if len(term) > 1 else "it"
            raise UnavailableError(
                f"{':'.join(term)} has no effect of its own: {cause} follows from other terms"
            )
    return Design(np.column_stack(parts), coefficients, means)


def _has_full_rank(matrix: np.ndarray) -> bool:
    lengths = np.linalg.norm(matrix, axis=0)
    return bool(lengths.all() and np.linalg.matrix_rank(matrix / lengths, tol=1e-6) == matrix.shape[1])
