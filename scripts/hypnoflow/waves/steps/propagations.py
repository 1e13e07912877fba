"""Step: one run's segments judged along each direction, and its sums around the propagations."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import hilbert

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Notes
from hypnoflow.core.seeds import generator
from hypnoflow.io.maps import read_map
from hypnoflow.io.tables import write_table
from hypnoflow.waves.decomposition import principal_profiles
from hypnoflow.waves.delay import fine_peak_samples
from hypnoflow.waves.direction import correlation
from hypnoflow.waves.measures import record
from hypnoflow.waves.measures.signals import Signals, Source, signals_again
from hypnoflow.waves.measures.travel import Judge, global_segments, known
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import PropagationSettings

_SNAPSHOTS = 5


def run(
    *,
    source: Source,
    profiles: Path,
    layout: Path,
    fit: Path,
    subject: str | None,
    settings: PropagationSettings,
    seed: int,
    folder: Path,
) -> None:
    folder.mkdir()
    notes = Notes.load(profiles)
    notes.save(folder)
    if notes.exclusion:
        return
    shared, fits = Layout.load(layout), record.Fit.load_all(fit)
    signals = signals_again(source, profiles, layout, settings)
    fold = json.loads((fit / record.FOLDS_FILE).read_text(encoding="utf-8"))[profiles.name]
    rng, main = (
        generator(seed, "waves", "controls", profiles.name),
        record.main_band(source.is_power, settings.main_band),
    )
    fixed, turn = _fixed_directions(shared, subject, settings), shared.rotator().sources(rng)
    facts = json.loads((profiles / record.FACTS_FILE).read_text(encoding="utf-8")) | {"run_r": {}}
    tables = []
    for band in signals.bands:
        table = global_segments(profiles, band, fold)
        if band in fits:
            judge, found = Judge(signals, band, table, shared, settings), fits[band]
            rotated = found.profile if source.is_power or shared.hierarchy is None else shared.hierarchy
            directions = {"profile": found.profile} | fixed | {"rotated": rotated[turn]}
            table = table.assign(**{f"r_{name}": judge.along(along).r for name, along in directions.items()})
            held_out = judge.along_each(known(found.held_out))
            table = table.assign(r=held_out.r, axes_per_s=held_out.axes_per_sample / signals.step_s)
            table["sign"] = np.where(np.abs(held_out.r) > found.threshold, np.sign(held_out.r), 0)
            if band == main:
                reach = settings.average_samples or (30 if source.is_power else 10)
                _save_sums(folder, signals, band, judge, found.profile, table, reach)
                _save_example(folder, signals, band, judge, directions, table)
        facts["run_r"][band] = _own_reference_r(record.profiles_file(profiles, band), shared, rng)
        tables.append(table)
    if settings.arousal_template:
        template = read_map(settings.arousal_template, shared.positions, subject)[shared.cortex]
        facts["drowsiness"] = _drowsiness(signals, signals.bands[main], template)
    write_table(pd.concat(tables), folder / record.JUDGED_FILE)
    (folder / record.FACTS_FILE).write_text(json.dumps(facts), encoding="utf-8")


def _fixed_directions(
    layout: Layout, subject: str | None, settings: PropagationSettings
) -> dict[str, np.ndarray]:
    directions = {} if layout.hierarchy is None else {"reference": layout.hierarchy}
    if settings.second_gradient:
        directions["second_gradient"] = read_map(settings.second_gradient, layout.positions, subject)[
            layout.cortex
        ]
    if layout.points_mm is not None and layout.positions.kind != "electrodes":
        for name, axis in (("front_back", 1), ("top_bottom", 2)):
            if np.ptp(layout.points_mm[:, axis]):
                directions[name] = layout.points_mm[:, axis]
    return directions


def _own_reference_r(file: Path, layout: Layout, rng: np.random.Generator) -> float:
    """How well this run's own first profile matches the reference, whatever its sign."""
    if layout.reference is None:
        return np.nan
    profiles = np.load(file)
    try:
        return abs(
            correlation(
                principal_profiles(lambda: [profiles], len(layout.cortex), 1, rng).profiles[0],
                layout.reference,
            )
        )
    except UnavailableError:
        return np.nan


def _drowsiness(signals: Signals, series: np.ndarray, template: np.ndarray) -> float:
    """The mean envelope of each moment's spatial correlation with the template."""
    used = signals.valid & np.isfinite(template)
    weights = np.where(used, template - template[used].mean(), 0).astype(np.float32)
    ones = used.astype(np.float32)
    spread = np.einsum("i,ij,ij->j", ones, series, series) - (ones @ series) ** 2 / used.sum()
    r = weights @ series / np.sqrt(spread * (weights @ weights))
    return float(np.abs(hilbert(r))[signals.is_clear].mean())


def _save_sums(
    folder: Path,
    signals: Signals,
    band: str,
    judge: Judge,
    profile: np.ndarray,
    table: pd.DataFrame,
    reach: int,
) -> None:
    """Over the propagations whose windows lie inside the run, and clear of bad spans."""
    parts = {"cortex": signals.bands[band], "deep": signals.deep, "graph": judge.graph(profile)}
    arrays = {"lags_s": signals.step_s * np.arange(-reach, reach + 1), "deep_valid": signals.deep.any(axis=1)}
    for sign, name in record.DIRECTIONS.items():
        windows = [
            slice(peak - reach, peak + reach + 1)
            for peak in table.loc[table["sign"] == sign, "peak"]
            if peak >= reach
        ]
        windows = [one for one in windows if signals.is_clear[one].sum() == 2 * reach + 1]
        arrays[f"{name}_n"] = np.array(len(windows))
        for part, values in parts.items():
            total = sum(
                (values[:, one] for one in windows), np.zeros((len(values), 2 * reach + 1), dtype=np.float32)
            )
            arrays[f"{name}_{part}"] = total.astype(np.float16)
    np.savez(folder / record.AVERAGES_FILE, allow_pickle=False, **arrays)


def _save_example(
    folder: Path,
    signals: Signals,
    band: str,
    judge: Judge,
    directions: dict[str, np.ndarray],
    table: pd.DataFrame,
) -> None:
    """The run's graphs, and its clearest event in each direction."""
    control = next(name for name in record.CONTROLS if name in directions)
    graph = judge.graph(directions["profile"])
    arrays = {"times_s": signals.times_s, "graph": graph.astype(np.float16), "control": np.array(control)}
    arrays["control_graph"] = judge.graph(directions[control]).astype(np.float16)
    for sign, name in record.DIRECTIONS.items():
        if (table["sign"] == sign).any():
            index = int(np.nanargmax(np.where(table["sign"] == sign, sign * table["r"], np.nan)))
            first, _, last = judge.segments[index]
            peaks = fine_peak_samples(graph[:, first : last + 1])
            earliest, latest = np.nanquantile(np.r_[peaks, (last - first) / 2], [0.02, 0.98])
            moments = first + np.rint(np.linspace(earliest, latest, _SNAPSHOTS)).astype(int)
            arrays |= {
                f"{name}_segment": judge.segments[index],
                f"{name}_peaks": first + peaks,
                f"{name}_r": table["r"].iloc[index],
            }
            arrays |= {
                f"{name}_moments": moments,
                f"{name}_maps": signals.bands[band][:, moments].T.astype(np.float16),
            }
    np.savez(folder / record.EXAMPLE_FILE, allow_pickle=False, **arrays)
