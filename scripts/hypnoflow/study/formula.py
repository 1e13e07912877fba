"""Read a model's formula, such as `pcist ~ condition * sex + age`. It is parsed here, and never evaluated."""

import re
from dataclasses import dataclass
from itertools import combinations

from hypnoflow.io.text import column_name

Term = tuple[str, ...]
"""The columns of a main effect or of an interaction."""
_TOKEN = re.compile(r"`[^`]+`|\w[\w.]*|\S")
_SUBJECTS_INTERCEPT = re.compile(r"\(\s*1\s*\|\s*subject\s*\)", re.IGNORECASE)
_AS_FACTOR = ("C", "factor")
_MOST_TERMS, _MOST_BRACKETS = 64, 20
_GRAMMAR = "a formula has columns, joined by +, * and :, as in condition * sex + age"


@dataclass(frozen=True)
class Formula:
    """What a formula asks for."""

    measures: tuple[str, ...]
    """As they are written before `~`. None stands for all."""
    terms: tuple[Term, ...]
    """Main effects come first, and an interaction follows all of its parts."""
    factors: frozenset[str]
    """The columns whose numbers are to be taken as levels."""

    @property
    def columns(self) -> list[str]:
        return [term[0] for term in self.terms if len(term) == 1]


def parse_formula(text: str) -> Formula:
    """Parse a formula, or raise ValueError with one line on what is wrong."""
    left, _, right = text.rpartition("~")
    right = _SUBJECTS_INTERCEPT.sub(" 1 ", right)
    if "|" in right:
        raise ValueError(
            "the only random term is (1 | subject); the tests allow for subjects' own slopes without one"
        )
    if right.count("(") > _MOST_BRACKETS:
        raise ValueError(f"has more than {_MOST_BRACKETS} brackets")
    measures = [name.strip() for name in left.split("+")] if left.strip() else []
    if not all(re.fullmatch(r"\w+", name) for name in measures):
        raise ValueError("before '~' stand only the names of measures, joined by +")
    parser = _Parser(_TOKEN.findall(right))
    terms = sorted(filter(None, parser.whole()), key=len)
    if not terms:
        raise ValueError(f"names no column; {_GRAMMAR}")
    for term in terms:
        # Without its parts, what an interaction means would depend on the reference levels.
        for part in (frozenset(one) for one in combinations(sorted(term), len(term) - 1) if one):
            if part not in terms:
                written = sorted(term, key=parser.columns.index)
                raise ValueError(f"{':'.join(written)} needs its parts too; write {' * '.join(written)}")
    in_order = tuple(tuple(sorted(term, key=parser.columns.index)) for term in terms)
    return Formula(tuple(dict.fromkeys(measures)), in_order, frozenset(parser.factors))


class _Parser:
    """Recursive descent, in which `:` binds before `*`, and `*` before `+`. An empty term is `1`."""

    def __init__(self, tokens: list[str]) -> None:
        self._left = tokens[::-1]
        self.columns: list[str] = []
        self.factors: set[str] = set()

    def whole(self) -> list[frozenset[str]]:
        terms = self._sum()
        if self._left:
            raise self._unexpected()
        return terms

    def _sum(self) -> list[frozenset[str]]:
        terms = self._product()
        while self._take("+"):
            terms = _distinct(terms + self._product())
        return terms

    def _product(self) -> list[frozenset[str]]:
        terms = self._interaction()
        while self._take("*"):
            others = self._interaction()
            terms = _distinct(terms + others + [one | other for one in terms for other in others])
        return terms

    def _interaction(self) -> list[frozenset[str]]:
        terms = self._operand()
        while self._take(":"):
            others = self._operand()
            terms = _distinct([one | other for one in terms for other in others])
        return terms

    def _operand(self) -> list[frozenset[str]]:
        if self._take("1"):
            return [frozenset()]
        if self._take("("):
            terms = self._sum()
            self._close()
            return terms
        name = self._name()
        if is_call := self._take("("):
            if name not in _AS_FACTOR:
                raise ValueError(f"a formula computes nothing, so give the sheet a column for {name}(…)")
            name = self._name()
            self._close()
        self.columns.append(column := column_name(name))
        self.factors |= {column} if is_call else set()
        return [frozenset([column])]

    def _name(self) -> str:
        if not self._left or not re.fullmatch(r"`[^`]+`|(?![\d.]+$)\w[\w.]*", self._left[-1]):
            raise self._unexpected()
        return self._left.pop().strip("`")

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected()

    def _take(self, token: str) -> bool:
        return self._left[-1:] == [token] and bool(self._left.pop())

    def _unexpected(self) -> ValueError:
        problem = f"{self._left[-1][:40]!r} cannot stand there" if self._left else "it ends too soon"
        return ValueError(f"{problem}; {_GRAMMAR}")


def _distinct(terms: list[frozenset[str]]) -> list[frozenset[str]]:
    if len(distinct := list(dict.fromkeys(terms))) > _MOST_TERMS:
        raise ValueError(f"has more than {_MOST_TERMS} terms")
    return distinct
