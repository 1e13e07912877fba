"""Every block's measures as tidy tables, and their means over subjects."""

import sys
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from hypnoflow.core.notes import Label
from hypnoflow.group.contrasts import describe
from hypnoflow.group.controls import CONTROL_COLUMNS
from hypnoflow.io.json_files import read_json
from hypnoflow.io.tables import IDENTIFIERS, recording_table
from hypnoflow.io.text import MISSING
from hypnoflow.ssvep.findings import effects
from hypnoflow.ssvep.findings.effects import with_channels_matched
from hypnoflow.ssvep.measures.files import ARRAYS_FILE, VALUES_FILE
from hypnoflow.ssvep.plan.measures import MEASURES, SsvepUse
from hypnoflow.study.glossary import Use


def measure_tables(
    analysed: dict[Path, Label], labels: list[Label], measures: list[str]
) -> list[pd.DataFrame]:
    """Return the tables of recordings, power, coherence and spontaneous spectra, from the blocks' folders."""
    blocks, power, spectra = [], [], []
    coherence: dict[str, list[Any]] = {name: [] for name in (*IDENTIFIERS, *MEASURES.columns_of("coherence"))}
    for folder, label in analysed.items():
        of_block, own_power, own_coherence, _ = read_json(folder / VALUES_FILE)
        blocks.append(label | of_block)
        power += [label | row for row in own_power]
        # Pairs are many, so they are gathered by column, with each name held once.
        for name, cells in coherence.items():
            own = (row.get(name, label.get(name, np.nan)) for row in own_coherence)
            cells += (sys.intern(cell) if isinstance(cell, str) else cell for cell in own)
        with np.load(folder / ARRAYS_FILE) as arrays:
            if "spontaneous_db" in arrays:
                quiet = zip(arrays["frequencies_hz"], arrays["spontaneous_db"].mean(axis=0), strict=True)
                spectra += [label | {"frequency_hz": hz, "power_db": level_db} for hz, level_db in quiet]
    recordings = recording_table(blocks, labels, MEASURES.names(Use.FACT), measures)
    recordings = recordings.astype(dict.fromkeys(("frame_difference", "f1_p", "f2_p"), float))
    responses = with_channels_matched(
        _table(power, MEASURES.columns_of("power")),
        _table(coherence if coherence["coherence"] else [], MEASURES.columns_of("coherence")),
    )
    return [recordings, *responses, _table(spectra, ["frequency_hz", "power_db"])]


def controls_table(analysed: dict[Path, Label]) -> pd.DataFrame:
    """Return each block's mean response beside that of its surrogates."""
    rows = [label | row for folder, label in analysed.items() for row in read_json(folder / VALUES_FILE)[-1]]
    return pd.DataFrame(rows, columns=CONTROL_COLUMNS)


def with_response_means(recordings: pd.DataFrame, power: pd.DataFrame) -> pd.DataFrame:
    """Return the recordings with their mean power and SNR at the shown tags, and their movement index."""
    means = {}
    for harmonic, name in product((1, 2), MEASURES.names(SsvepUse.AVERAGED)):
        shown = power[power["shown"].astype(bool) & (power["harmonic"] == harmonic)]
        means[f"f{harmonic}_{name}"] = (
            recordings["recording"].map(shown.groupby("recording")[name].mean()).astype(float)
        )
    in_control = effects.in_control(recordings, [], ["frame_difference"])["frame_difference"]
    return recordings.assign(
        **means, movement_index=recordings["frame_difference"] / in_control.replace(0, np.nan)
    )


def response_tests() -> dict[str, str]:
    """Return the column with the p of a response, for each measure that the background alone can move."""
    pairs = product(MEASURES.names(SsvepUse.AVERAGED), (1, 2))
    return {f"f{harmonic}_{name}": f"f{harmonic}_p" for name, harmonic in pairs}


def spontaneous_effect(spectra: pd.DataFrame) -> pd.DataFrame:
    """Return the drug's mean effect on the spontaneous spectrum."""
    control_db = effects.in_control(spectra, ["frequency_hz"], ["power_db"])["power_db"]
    changed = spectra.assign(effect_db=spectra["power_db"] - control_db)
    return describe(changed[changed["role"] == "drug"], ["frequency_hz"], ["effect_db"])


def location_means(measure: effects.Measure) -> list[pd.DataFrame]:
    """Return the means over subjects by location, harmonic and side: in the control, and of the effect."""
    key, parts = ["location", "harmonic", "side"], []
    predictions = MEASURES.names(SsvepUse.PREDICTION) if measure.name == "coherence" else []
    for rows, names in (
        (effects.baseline_rows(measure.table), [measure.value, measure.evoked]),
        (effects.drug_rows(measure.table), [measure.effect, *predictions]),
    ):
        location = rows[measure.location] if rows[measure.location].notna().any() else "all"
        parts.append(
            describe(rows.assign(location=location, side=rows["side"].fillna(MISSING)), key, names).assign(
                of=measure.name
            )
        )
    return parts


def dose_means(power: pd.DataFrame, doses: pd.Series, stimulus: str | None = None) -> pd.DataFrame:
    """Return the mean effect at each dose in the subjects who have several: ipsilateral, or of a stimulus."""
    rows = effects.rows_of_stimulus(power[power["role"].isin(["drug", "other"])], stimulus)
    rows = rows.assign(
        dose=rows["recording"].map(doses), region=rows["region"] if rows["region"].notna().any() else "all"
    )
    rows = rows[rows.groupby("subject")["dose"].transform("nunique") > 1].dropna(subset="effect_db")
    return describe(rows, ["region", "harmonic", "dose"], ["effect_db"])


def overall_means(recordings: pd.DataFrame, errors: pd.DataFrame) -> pd.DataFrame:
    """Return the means over subjects of the movement in each role, and of the SNR model's errors."""
    movement = describe(recordings[recordings["role"] != "other"], ["role"], ["movement_index"])
    of_model = describe(errors.assign(role="drug"), ["role"], MEASURES.names(SsvepUse.PREDICTION))
    return pd.concat([movement, of_model])


def _table(rows: list[dict[str, Any]] | dict[str, list[Any]], names: list[str]) -> pd.DataFrame:
    numeric = [
        name for name in names if name.endswith("_db") or name in ("coherence", "evoked", "p_response")
    ]
    return pd.DataFrame(rows, columns=[*IDENTIFIERS, *names]).astype(dict.fromkeys(numeric, float))
