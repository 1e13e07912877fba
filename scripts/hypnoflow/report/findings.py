"""The few paragraphs that say what was found in a dataset."""

from collections.abc import Iterator

import pandas as pd

from hypnoflow.report import effects
from hypnoflow.report.effect_words import name_of
from hypnoflow.report.results import AnalysisResults, DatasetResults
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.prose import counted, paragraph, quantity, sentence, series
from hypnoflow.study.result import is_known

_MOST_CONTRASTS = 6
_VERBS = {
    "supports": ("holds", "hold"),
    "contradicts": ("is contradicted", "are contradicted"),
    "inconclusive": ("is inconclusive", "are inconclusive"),
    "untestable": ("cannot be tested", "cannot be tested"),
}


def findings(dataset: DatasetResults) -> list[str]:
    """Return a paragraph on each contrast, covariate and model, and then one on the recordings and claims."""
    paragraphs = []
    for analysis in (one for one in dataset.analyses if one.analysed):
        title = f"{analysis.title}: " if len(dataset.analyses) > 1 else ""
        paragraphs += [title + text for text in _of_effects(dataset, analysis) if text]
    own = [
        one.presentation.finding(one.table)
        if one.analysed and len(one.table("recordings"))
        else f"No recording could be used for {one.name}."
        for one in dataset.analyses
    ]
    paragraphs.append(paragraph(*own, not paragraphs and _further_measures(dataset), _tally(dataset)))
    by_paper = "This is by the paper's procedure." if dataset.facts.procedure == "paper" else ""
    first, *others = list(filter(None, paragraphs)) or [""]
    return list(filter(None, [paragraph(by_paper, first), *others]))


def _of_effects(dataset: DatasetResults, analysis: AnalysisResults) -> Iterator[str]:
    asked = _asked_contrasts(dataset, analysis)
    for name, contrast in list(asked.items())[:_MOST_CONTRASTS]:
        if contrast.covariate:
            yield from effects.of_regression(analysis, name, contrast.covariate)
        else:
            yield effects.of_contrast(analysis, name, contrast)
    if len(asked) > _MOST_CONTRASTS:
        yield f"The tables have {counted(len(asked) - _MOST_CONTRASTS, 'more contrast')}."
    for name in dict.fromkeys(str(row["covariate"]) for row in analysis.tests.get("covariates", ())):
        if name != "dose" or not dataset.facts.claims:  # a paper's doses serve its claims
            yield effects.of_covariate(analysis, name)
    yield from (effects.of_model(analysis, name) for name in dataset.facts.models)


def _asked_contrasts(dataset: DatasetResults, analysis: AnalysisResults) -> dict[str, Contrast]:
    """Return the user's contrasts or, without any, the preset's main one."""
    contrasts = dataset.contrasts_of(analysis)
    if own := {name: one for name, one in contrasts.items() if name not in dataset.facts.preset_contrasts}:
        return own
    rows = analysis.tests.get("contrasts", ())
    given = list(dict.fromkeys(row["contrast"] for row in rows if is_known(row.estimate)))
    of_losing = [name for name in given if contrasts[name].awake_to_unresponsive]
    return {name: contrasts[name] for name in (of_losing or (given if len(given) == 1 else []))[:1]}


def _further_measures(dataset: DatasetResults) -> str:
    """Give the main measures, where there is neither an effect nor a claim to report."""
    analysis = dataset.analyses[0]
    table = analysis.table("recordings").select_dtypes("number").dropna(axis="columns", how="all")
    said = () if analysis.facts.headline else analysis.presentation.in_finding
    unsaid = [name for name in analysis.presentation.headline if name not in said]
    terms = {name: analysis.glossary.term(name) for name in unsaid if name in table}
    if not terms or dataset.facts.claims or len(dataset.analyses) > 1:
        return ""
    first, *others = [
        (name_of(name, analysis), quantity(table[name].median(), term.unit)) for name, term in terms.items()
    ]
    further = "".join(
        f", and {words} to {value}" for words, value in others[: len(analysis.facts.headline) or 1]
    )
    return sentence(
        f"{first[0]} came to {first[1]}{further}{' (medians over recordings)' * (len(table) > 1)}"
    )


def _tally(dataset: DatasetResults) -> str:
    if (claims := dataset.claims).empty:
        return ""
    outcomes = claims["evidence"].mask(claims["verdict"] == "untestable", "untestable").value_counts()
    of_paper = f"{counted(len(claims), 'claim')} of {(dataset.facts.citation or 'the preset').split(',')[0]}"
    if (claims[["verdict", "reproduced"]] == "untestable").all(axis=None):
        return f"The {of_paper} cannot be tested."
    found = "recovered" if dataset.facts.simulation else "reproduced"
    by_paper = {"yes": (f"is {found}", f"are {found}"), "no": (f"is not {found}", f"are not {found}")}
    papers = _counts(claims["reproduced"].value_counts(), by_paper | {"untestable": _VERBS["untestable"]})
    ours = _counts(outcomes, _VERBS)
    return f"Of the {of_paper}, by the paper's own tests {papers}. Under our controls, {ours}."


def _counts(outcomes: pd.Series, verbs: dict[str, tuple[str, str]]) -> str:
    return series(f"{n} {words[n != 1]}" for key, words in verbs.items() if (n := int(outcomes.get(key, 0))))
