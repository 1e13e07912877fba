"""The tables of harmonics and intermodulation: each term, their sums, and their means at each electrode."""

from pathlib import Path

import pandas as pd

from hypnoflow.core.notes import Label
from hypnoflow.io.json_files import read_json
from hypnoflow.io.labels import channels_alike
from hypnoflow.io.tables import IDENTIFIERS
from hypnoflow.ssvep.measures.files import TERMS_FILE
from hypnoflow.ssvep.plan.measures import MEASURES, SsvepUse
from hypnoflow.ssvep.terms import HARMONIC, INTERMODULATION

_SUMS = {"response_uv": "summed_uv", "trial_response_uv": "summed_trials_uv"}
_PLACE = ["x_mm", "y_mm", "on_scalp"]


def term_tables(analysed: dict[Path, Label]) -> dict[str, pd.DataFrame]:
    """Return the tables `terms`, `term_sums` and `scalp`."""
    rows, places = [], []
    for folder, label in analysed.items():
        if (folder / TERMS_FILE).exists():
            own, of_channels = read_json(folder / TERMS_FILE)
            rows += [label | row for row in own]
            places += [label | {"channel": channel} | place for channel, place in of_channels.items()]
    terms = pd.DataFrame(rows, columns=[*IDENTIFIERS, *MEASURES.columns_of("terms")])
    terms = terms.astype(dict.fromkeys(("tag_hz", "frequency_hz", *MEASURES.names(SsvepUse.OF_TERM)), float))
    located = pd.DataFrame(places, columns=["recording", "channel", *_PLACE])
    names = channels_alike(
        [*terms["recording"], *located.pop("recording")], [*terms["channel"], *located["channel"]]
    )
    terms["channel"], located["channel"] = names[: len(terms)], names[len(terms) :]
    terms, located = (table.astype({"channel": object}) for table in (terms, located))  # even if empty
    sums = _sums(terms)
    return {"terms": terms, "term_sums": sums, "scalp": _scalp(sums, located)}


def recording_measures(sums: pd.DataFrame) -> pd.DataFrame:
    """Return each recording's means over its channels, stimuli and tags, indexed by recording."""
    harmonics, mixed = (
        sums[sums["kind"] == kind].groupby("recording") for kind in (HARMONIC, INTERMODULATION)
    )
    return pd.DataFrame(
        {
            "summed_harmonics_uv": harmonics["summed_uv"].mean(),
            "summed_harmonics_trials_uv": harmonics["summed_trials_uv"].mean(),
            "intermodulation_uv": mixed["summed_uv"].mean(),
            "f1_ppc": harmonics["f1_ppc"].mean(),
        }
    )


def _sums(terms: pd.DataFrame) -> pd.DataFrame:
    """Sum the harmonics of each tag, and all intermodulation, without the terms that are left out."""
    used = terms[terms["left_out"].isna()]
    used = used.assign(f1_ppc=used["ppc"].where(used["order"] == 1))
    grouped = used.groupby([*IDENTIFIERS, "channel", "stimulus", "kind", "tag_hz"], sort=False, dropna=False)
    sums = {name: (column, "sum") for column, name in _SUMS.items()}
    return grouped.agg(n_terms=("term", "size"), **sums, f1_ppc=("f1_ppc", "mean")).reset_index()


def _scalp(sums: pd.DataFrame, located: pd.DataFrame) -> pd.DataFrame:
    """Average within each subject, and then over subjects, at each electrode that has a place."""
    key, values = ["condition", "kind", "tag_hz", "channel"], [*_SUMS.values(), "f1_ppc"]
    of_subjects = sums.groupby([*key, "subject"], sort=False, dropna=False)[values].mean().reset_index()
    grouped = of_subjects.groupby(key, sort=False, dropna=False)
    means = grouped.agg(n=("subject", "size"), **{name: (name, "mean") for name in values}).reset_index()
    places = located.groupby("channel").agg({"x_mm": "mean", "y_mm": "mean", "on_scalp": "all"})
    return means.join(places, "channel", "inner")
