"""Walks from each claim and each p in a figure to its row, and on to the methods.

It reads the results as a user does, from the tables, PDFs and pages, and takes no word from the package.
Each function yields what does not agree.
"""

import json
import re
from collections import Counter
from functools import cache

import numpy as np
import pandas as pd

from tests.figure_texts import texts_of

_P = re.compile(r"\bp\s?([=<≈])\s?(\d[\d.]*(?:e-?\d+)?)")
_THRESHOLDS = {("<", "0.05"), ("<", "0.01")}  # as in a legend; they are no results
_SAME = ["test", "n", "unit", "estimate", "estimate_unit", "null_value", "ci_low", "ci_high", "interval", "p"]


@cache
def _table(file):
    return pd.read_csv(file, sep="\t", na_values=["n/a"], keep_default_na=False)


def _is_same(one, other):
    return (pd.isna(one) and pd.isna(other)) or one == other


def _unnamed(dataset, *names):
    """Return the words of a test's name, or an interval's, that the dataset's methods lack."""
    methods = (dataset.parent / "_pages" / dataset.name / "methods.txt").read_text(encoding="utf-8").lower()
    words = re.findall("[a-z]+", " ".join(name for name in names if pd.notna(name)).lower())
    return [word for word in words if not re.search(rf"\b{word}", methods)]


def faults_of_claims(dataset):
    page = (dataset.parent / "_pages" / dataset.name / "index.html").read_text(encoding="utf-8")
    for name in ("claims", "claim_tests"):
        for claim in _table(dataset / f"{name}.tsv").to_dict("records"):
            if pd.isna(claim["table"]):
                if pd.notna(claim["p"]) or pd.notna(claim["estimate"]):
                    yield name, claim["claim"], "has numbers but no table"
                continue
            # The other procedure's tables are working files, which a run need not keep.
            if (file := dataset / claim["table"]).exists() or not claim["table"].startswith("work/"):
                row = _table(file).iloc[int(claim["row"]) - 1]
                if differing := [column for column in _SAME if not _is_same(claim[column], row[column])]:
                    yield name, claim["claim"], "differs from its row in", differing
            if pd.notna(claim["p"]):
                if unnamed := _unnamed(dataset, claim["test"], claim["interval"]):
                    yield name, claim["claim"], "is not in the methods", unnamed
                link = f"{file.parents[1].name}-{file.stem}.html#row-{claim['row']:.0f}"
                if not claim["table"].startswith("work/") and link not in page:
                    yield name, claim["claim"], "has no link to", link


def faults_of_figures(dataset):
    for manifest in dataset.glob("*/figures/index.json"):
        for figure in json.loads(manifest.read_text(encoding="utf-8")):
            cited = Counter()
            for table, row_number, text in figure["tests"]:
                row = _table(manifest.parents[1] / "tables" / f"{table}.tsv").iloc[row_number - 1]
                cited.update(_P.findall(text))
                yield from ((figure["name"], text, fault) for fault in _faults_of_citation(text, row))
                if unnamed := _unnamed(dataset, row["test"]):
                    yield figure["name"], text, f"the methods lack {unnamed}"
            if (pdf := manifest.with_name(f"{figure['name']}.pdf")).exists():
                drawn = Counter(_P.findall("\n".join(texts_of(pdf))))
                if uncited := set(drawn - cited) - _THRESHOLDS:
                    yield figure["name"], "shows a p of no row", uncited
                if undrawn := set(cited) - set(drawn):
                    yield figure["name"], "cites a p that it does not show", undrawn


def faults_across_datasets(results):
    """A figure of several datasets names a table and a row, which one of them must have."""
    for manifest in results.glob("_across/*/figures/index.json"):
        for figure in json.loads(manifest.read_text(encoding="utf-8")):
            for table, row_number, text in figure["tests"]:
                tables = map(_table, results.glob(f"*/{manifest.parents[1].name}/tables/{table}.tsv"))
                rows = [table.iloc[row_number - 1] for table in tables if len(table) >= row_number]
                if all(list(_faults_of_citation(text, row)) for row in rows):
                    yield figure["name"], text, "is in no dataset's table"
            cited = {p for *_, text in figure["tests"] for p in _P.findall(text)}
            if (pdf := manifest.with_name(f"{figure['name']}.pdf")).exists():
                drawn = set(_P.findall("\n".join(texts_of(pdf)))) - _THRESHOLDS
                yield from ((figure["name"], "shows a p of no row", p) for p in drawn - cited)


def _faults_of_citation(text, row):
    expected = [row["p_adjusted"]] if text.startswith("adjusted") else [row["p_own"], row["p_controlled"]]
    for (relation, shown), p in zip(_P.findall(text), expected, strict=False):
        if not (p < float(shown) if relation == "<" else np.isclose(p, float(shown), rtol=0.06)):
            yield f"the row's p is {p}"
    size = re.search(rf"(?:([\d,]+) and )?([\d,]+) {row['unit']}", text)
    if size and sum(_number(part) for part in size.groups() if part) != row["n"]:
        yield f"the row's n is {row['n']}"
    estimate = re.match(r"(?:[^p\s]+ = )?(−?\d[\d.,]*(?:e[+−]\d+)?)", text)
    if estimate and not np.isclose(_number(estimate[1]), row["estimate"], rtol=0.006):
        yield f"the row's estimate is {row['estimate']}"


def _number(text):
    return float(text.replace("−", "-").replace(",", ""))


def faults_of_tables(dataset):
    """Every p must say its question, test and n, and every interval its kind and agree with its test."""
    for file in dataset.glob("*/tables/*.tsv"):
        # response_differences is the map, sample by sample, of the tests that response_tests records.
        if "p" not in (table := _table(file)) or file.stem in ("controls", "response_differences"):
            continue
        if "p_own" not in table:
            yield file.stem, "is no table of records"
            continue
        tested, bounded = table.dropna(subset="p_own"), table.dropna(subset="ci_low")
        for rows, columns in ((tested, ["asks", "test", "n", "unit"]), (bounded, ["interval", "confidence"])):
            if lacking := [column for column in columns if rows[column].isna().any()]:
                yield file.stem, "lacks", lacking
        if unnamed := _unnamed(
            dataset, *set(tested["test"]), *set(bounded["interval"]), *set(table["control"])
        ):
            yield file.stem, "is not in the methods", unnamed
        alpha, slack = 1 - bounded["confidence"] + 1e-9, 1e-9 * bounded["estimate"].abs()
        excludes = (bounded["ci_low"] > bounded["null_value"]) | (bounded["ci_high"] < bounded["null_value"])
        if (excludes & (bounded["p_own"] > alpha) & ~(bounded["smallest_p"] > alpha - 2e-9)).any():
            yield file.stem, "has an interval that excludes what its test does not"
        if (
            (bounded["estimate"] < bounded["ci_low"] - slack)
            | (bounded["estimate"] > bounded["ci_high"] + slack)
        ).any():
            yield file.stem, "has an estimate outside its interval"


def faults_of_methods(dataset):
    text = (dataset.parent / "_pages" / dataset.name / "methods.txt").read_text(encoding="utf-8")
    body = text.partition("\nReferences\n")[0]
    if "\nStatistics\n" not in body:
        yield "has no paragraph on statistics"
    yield from re.findall(r"\b[a-z]+_[a-z_]+\b|\b(?:evoked|burst|waves|ssvep|states)\.[a-z]+", body)


def every_fault(dataset):
    walks = (faults_of_claims, faults_of_figures, faults_of_tables, faults_of_methods)
    return [fault for walk in walks for fault in walk(dataset)]
