"""Each contrast at every channel, region and frequency, with p corrected over those."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from hypnoflow.group.places import Family, contrasts_at_places
from hypnoflow.states.findings.depth import Comparison, pooled_means
from hypnoflow.states.plan.measures import MEASURES
from hypnoflow.states.plan.settings import StatisticsSettings
from hypnoflow.study.result import TestResult
from hypnoflow.study.result_tables import table_of

_FAMILY_OF_KIND: dict[str, Family] = {"channel": "channels", "region": "regions"}


def place_tests(
    comparisons: Sequence[Comparison],
    channels: pd.DataFrame,
    spectra: pd.DataFrame,
    measures: list[str],
    settings: StatisticsSettings,
    seed: int,
) -> dict[str, pd.DataFrame]:
    """Return channel_tests.tsv and spectrum_tests.tsv. `channels` has the alpha peak however rare it is."""
    of_channels, of_spectra = list[TestResult](), list[TestResult]()
    for comparison in comparisons if len(channels) else ():
        of_channels += _channel_tests(comparison, channels, measures, settings, seed)
        of_spectra += _spectrum_tests(comparison, spectra, settings, seed)
    order = {name: place for place, name in enumerate(name for one in comparisons for name in one.contrasts)}
    of_channels.sort(key=lambda test: order[test["contrast"]])
    return {
        "channel_tests": table_of(of_channels, MEASURES.columns_of("channel_tests")),
        "spectrum_tests": table_of(of_spectra, MEASURES.columns_of("spectrum_tests")),
    }


def _channel_tests(
    comparison: Comparison,
    channels: pd.DataFrame,
    measures: list[str],
    settings: StatisticsSettings,
    seed: int,
) -> Iterator[TestResult]:
    units, keys, contrasts = comparison
    for kind, rows in channels.groupby("kind", sort=False):
        names, family = list(rows["channel"].unique()), _FAMILY_OF_KIND[kind]
        means = pooled_means(rows, [*keys, "channel"], measures, settings.peak_share)
        for measure in measures:
            values, term = _by_unit(means[measure], comparison)[names], MEASURES.term(measure)
            for found in contrasts_at_places(units, values, contrasts, family, settings=settings, seed=seed):
                for place, name in enumerate(names):
                    asked = replace(term, words=f"{term.words}, {name}")
                    test = found.result(place, asked, settings.confidence)
                    yield test.at(measure=measure, channel=name, kind=kind)


def _spectrum_tests(
    comparison: Comparison, spectra: pd.DataFrame, settings: StatisticsSettings, seed: int
) -> Iterator[TestResult]:
    units, keys, contrasts = comparison
    values = _by_unit(pooled_means(spectra, [*keys, "frequency_hz"], ["power_db"])["power_db"], comparison)
    power = MEASURES.term("power_db")
    for found in contrasts_at_places(units, values, contrasts, "frequencies", settings=settings, seed=seed):
        for place, frequency_hz in enumerate(values.columns):
            asked = replace(power, words=f"{power.words} at {frequency_hz:g} Hz")
            test = found.result(place, asked, settings.confidence)
            yield test.at(measure="power_db", frequency_hz=frequency_hz)


def _by_unit(means: pd.Series, comparison: Comparison) -> pd.DataFrame:
    """Give each of the compared units its row, and each place, which the index names last, its column."""
    units = comparison.units
    return means.unstack().reindex(units.set_index(comparison.keys).index).set_axis(units.index)
