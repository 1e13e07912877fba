"""The control and drug recordings, and each value's change from its subject's control."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Notes
from hypnoflow.io.labels import channels_alike, match_channels
from hypnoflow.io.tables import numbers
from hypnoflow.io.text import MISSING, same_name
from hypnoflow.ssvep.plan.settings import StatisticsSettings
from hypnoflow.ssvep.snr_model import predicted_coherence

DRUG_EFFECTS = "drug effects"
BETWEEN = "between"
"""The region of a pair whose channels lie in two regions."""
_RESPONSE_KEY = ["stimulus", "tag_hz", "harmonic"]


@dataclass(frozen=True)
class Measure:
    """The table of power or of coherence, with the names of its columns."""

    name: str
    table: pd.DataFrame
    value: str
    evoked: str
    effect: str
    location: str
    doses: pd.Series | None = None
    """Each recording's dose, if the measure is modelled over doses."""
    dose_stimulus: str | None = None
    """The one stimulus that the paper takes for that."""


def doses_of(recordings: pd.DataFrame, settings: StatisticsSettings) -> pd.Series:
    return numbers(recordings.get(settings.dose_column, pd.Series(MISSING, recordings.index)))


def roles_of(recordings: pd.DataFrame, settings: StatisticsSettings, notes: Notes) -> pd.Series:
    """Return each recording's role: `control`, `drug`, `recovery` or `other`.

    Without a control all are `other`, and `notes` says so.
    """
    conditions = recordings["condition"].map(same_name)
    roles = pd.Series("other", recordings.index)
    if not (is_control := conditions == same_name(settings.control or "")).any():
        wanted = (
            f"no analysed recording has '{settings.control}'"
            if settings.control
            else "ssvep.control is not set"
        )
        notes.unavailable[DRUG_EFFECTS] = f"there is no control condition: {wanted}"
        return roles
    roles[conditions == same_name(settings.recovery or "")] = "recovery"
    roles[is_control] = "control"
    others, doses = roles == "other", doses_of(recordings, settings)
    if settings.drug:
        is_drug = others & (conditions == same_name(settings.drug))
    elif doses[others].notna().all():
        is_drug = others & (doses == doses.where(others).groupby(recordings["subject"]).transform("max"))
    else:
        is_drug = others & (conditions[others].nunique() == 1)
    if not recordings.loc[is_drug, "subject"].isin(recordings.loc[is_control, "subject"]).any():
        notes.unavailable[DRUG_EFFECTS] = "no subject has both the control and a drug condition (ssvep.drug)"
    return roles.mask(is_drug, "drug")


def is_earlier_recovery(recordings: pd.DataFrame) -> pd.Series:
    """Flag each block of recovery that another of the same subject follows in the sheet."""
    return (recordings["role"] == "recovery") & recordings.duplicated(["subject", "role"], keep="last")


def in_control(table: pd.DataFrame, key: list[str], columns: list[str]) -> pd.DataFrame:
    """Return, for each row, the mean of the same subject's control rows that have the same key."""
    means = table[table["role"] == "control"].groupby(["subject", *key])[columns].mean()
    return table[["subject", *key]].join(means, on=["subject", *key])[columns].astype(float)


def with_channels_matched(power: pd.DataFrame, coherence: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return both tables with one spelling for each channel, and one order for each pair."""
    own = power[["recording", "channel"]].drop_duplicates()
    spelling = dict(zip(own["channel"], channels_alike(own["recording"], own["channel"]), strict=True))
    names = list(dict.fromkeys(spelling.values()))
    place = {name: names.index(spelt) for name, spelt in spelling.items()}
    pairs = np.sort([coherence[column].map(place) for column in ("first", "second")], axis=0)
    first, second = np.array(names, dtype=object)[pairs.astype(int)]
    return power.assign(channel=power["channel"].map(spelling)), coherence.assign(first=first, second=second)


def with_power_effects(power: pd.DataFrame, settings: StatisticsSettings) -> pd.DataFrame:
    """Return the power with each channel's region, and its changes from the control."""
    control = in_control(
        power, ["channel", *_RESPONSE_KEY], ["power_db", "predicted_db", "signal_db", "noise_db"]
    )
    channels = power["channel"].unique()
    region_of = {
        channel: region
        for region, names in settings.regions.items()
        for channel in match_channels(channels, names)
    }
    return power.assign(
        region=power["channel"].map(region_of.get),
        effect_db=power["power_db"] - control["power_db"],
        predicted_effect_db=power["predicted_db"] - control["predicted_db"],
        control_snr_db=control["signal_db"] - control["noise_db"],
        fixed_noise_snr_db=power["signal_db"] - control["noise_db"],
        fixed_signal_snr_db=control["signal_db"] - power["noise_db"],
    )


def with_coherence_effects(coherence: pd.DataFrame, power: pd.DataFrame) -> pd.DataFrame:
    """Return the coherence with its change from the control, and the SNR model's predictions.

    `power` must come from `with_power_effects`.
    """
    key = ["recording", *_RESPONSE_KEY]
    read = ["region", "snr_db", "control_snr_db", "fixed_noise_snr_db", "fixed_signal_snr_db"]
    of_channels = power[[*key, "channel", *read]]
    first, second = (
        coherence[[*key, place]].merge(
            of_channels, "left", left_on=[*key, place], right_on=[*key, "channel"]
        )[read]
        for place in ("first", "second")
    )

    def predicted(column: str) -> np.ndarray:
        return predicted_coherence(first[column].to_numpy(dtype=float), second[column].to_numpy(dtype=float))

    region = (
        first["region"]
        .where(first["region"] == second["region"], BETWEEN)
        .where(first["region"].notna() & second["region"].notna())
    )
    return coherence.assign(
        region=region.to_numpy(),
        effect=coherence["coherence"]
        - in_control(coherence, ["first", "second", *_RESPONSE_KEY], ["coherence"])["coherence"],
        predicted=predicted("snr_db"),
        predicted_effect=predicted("snr_db") - predicted("control_snr_db"),
        fixed_noise_effect=predicted("fixed_noise_snr_db") - predicted("control_snr_db"),
        fixed_signal_effect=predicted("fixed_signal_snr_db") - predicted("control_snr_db"),
    )


def baseline_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of shown tags in the control condition, or in all conditions if there is none."""
    shown = table[table["shown"].astype(bool)]
    return shown[shown["role"] == "control"] if (shown["role"] == "control").any() else shown


def drug_rows(table: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of shown tags under the drug."""
    return table[table["shown"].astype(bool) & (table["role"] == "drug")]


def rows_of_stimulus(table: pd.DataFrame, stimulus: str | None) -> pd.DataFrame:
    """Return the rows of one stimulus's shown tags, or else of all that are not contralateral."""
    shown = table[table["shown"].astype(bool)]
    if stimulus is None:
        return shown[shown["side"] != "contra"]
    return shown[shown["stimulus"].map(same_name) == same_name(stimulus)]


def dose_rows(table: pd.DataFrame, doses: pd.Series, stimulus: str | None) -> pd.DataFrame:
    """Return those rows with their `dose`, in the subjects who have a control and several doses.

    The control has the dose 0.
    """
    rows = rows_of_stimulus(table, stimulus)
    is_control, given = rows["role"] == "control", rows["recording"].map(doses).astype(float)
    given = given.where(rows["role"].isin(["drug", "other"]) & (given > 0))
    has_doses = given.groupby(rows["subject"]).transform("nunique") > 1
    has_control = rows["subject"].isin(rows.loc[is_control, "subject"])
    return rows.assign(dose=given.mask(is_control, 0))[has_doses & has_control].dropna(subset="dose")
