"""`waves` on cohorts with the real run's noise, through the steps that the workflow runs."""

from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from scipy import special

from benchmarks.calibration import parcels
from benchmarks.calibration.design import DATA, PAPER, Line, Outcomes, Study, outcomes_of
from hypnoflow.io.json_files import write_json
from hypnoflow.io.tables import read_table
from hypnoflow.study.contrasts import Contrast
from hypnoflow.waves import find_propagations, find_segments, surrogate_scores, time_position_graph
from hypnoflow.waves.findings import averages
from hypnoflow.waves.findings.controls import ALONG_REFERENCE, RunControls
from hypnoflow.waves.findings.inference import arousal_tests, band_advantage_test
from hypnoflow.waves.measures.record import FACTS_FILE
from hypnoflow.waves.plan.layout import Layout
from hypnoflow.waves.plan.settings import WavesSettings
from hypnoflow.waves.plan.sources import Source
from hypnoflow.waves.plan.wiring import WavesWiring
from hypnoflow.waves.preprocessing import filter_and_zscore
from hypnoflow.waves.steps import fit, layout, maps, profiles, propagations, statistics
from hypnoflow.waves.surrogates import draw_shifts

N_SUBJECTS, N_TIMES, HEIGHT = 8, 600, 3.0
COUNT = "share of events called waves"
_ROWS = {
    "anything travels": ("tests", "travel", "bold"),
    "gradient": ("map_tests", "reference", "bold"),
    "dip along the profile": ("tests", "dip", "held_out"),
    "dip beyond each control": ("tests", "dip_excess", "each"),
    "r differs from the controls'": ("tests", "ks", "controls"),
    "bottom-up against top-down": ("tests", "bottom_up_less_top_down", None),
    "another map": ("map_tests", "map", "other"),
    "levels of a sense": ("map_tests", "hierarchy", "sense"),
    "nuclei": ("map_tests", "nuclei", "bottom-up"),
    "nuclei, between directions": ("map_tests", "nuclei", "difference"),
}


def still(rng: np.random.Generator, scratch: Path, *, with_artefacts: bool) -> Outcomes:
    runs = [parcels.lag_free(rng, N_TIMES, with_artefacts=with_artefacts) for _ in range(N_SUBJECTS)]
    return analyse(runs, rng, scratch)


def travelling(rng: np.random.Generator, scratch: Path, *, with_effects: bool) -> Outcomes:
    """Plant waves along the gradient. Without further effects, subjects favour either direction at random."""
    shares = np.repeat([0.85, 0.55], N_SUBJECTS // 2) if with_effects else rng.beta(2, 2, N_SUBJECTS)
    runs = [
        parcels.lag_free(rng, N_TIMES)
        + HEIGHT * parcels.events(rng, N_TIMES, parcels.gradient(), share, 0.5 * with_effects)
        for share in shares
    ]
    return analyse(runs, rng, scratch, maps_follow=with_effects)


def analyse(
    runs: list[np.ndarray], rng: np.random.Generator, scratch: Path, *, maps_follow: bool = False
) -> Outcomes:
    """Run the steps on a subject for each run. The first half of them are awake, and the others asleep."""
    geometry = DATA / "fslr32k"
    settings = WavesSettings.model_validate(
        {"reference_map": parcels.GRADIENT, "arousal_nuclei": parcels.NUCLEUS}
        | {"spheres": [geometry / f"{side}.sphere.32k_fs_LR.surf.gii" for side in "LR"]}
        | {"surfaces": [geometry / f"S1200.{side}.midthickness_MSMAll.32k_fs_LR.surf.gii" for side in "LR"]}
        | {"n_shifts": 20, "n_surrogates": 40, "n_spins": 100, "n_permutations": 1000, "n_resamples": 1000}
    )
    names, space = [f"s{number}" for number in range(len(runs))], scratch / "all"
    sources = [
        Source(parcels.save(run, scratch / f"{name}.ptseries.nii"), False)
        for name, run in zip(names, runs, strict=True)
    ]
    layout.run(first=sources[0], subject=None, settings=settings, chosen=frozenset(), folder=space)
    settings = settings.model_copy(update=_other_maps(Layout.load(space), rng, scratch, maps_follow))
    common = {"settings": settings, "seed": int(rng.integers(2**31))}
    measured, judged, fitted = (
        [scratch / one for one in names],
        [scratch / f"{one}-judged" for one in names],
        scratch / "fit",
    )
    for source, folder in zip(sources, measured, strict=True):
        profiles.run(
            source=source, layout=space, chosen=frozenset(), recording=folder.name, folder=folder, **common
        )
    fit.run(profiles=measured, subjects=names, layout=space, folder=fitted, **common)
    for source, own, folder in zip(sources, measured, judged, strict=True):
        propagations.run(
            source=source, profiles=own, layout=space, fit=fitted, subject=None, folder=folder, **common
        )
    labels = [
        {"recording": name, "subject": name, "session": "1", "run": "1", "condition": condition}
        for name, condition in zip(
            names, np.repeat(["awake", "asleep"], len(runs) // 2).tolist(), strict=True
        )
    ]
    common |= {"layouts": [space], "fits": [fitted], "judged": judged, "labels": labels, "simulated": True}
    common["notes"] = scratch / "notes.json"
    of_statistics, of_maps = (
        {name: scratch / f"{name}.tsv" for name in tables}
        for tables in (WavesWiring.statistics_tables, WavesWiring.map_tables)
    )
    statistics.run(
        profiles=measured,
        layout_names=["all"] * len(runs),
        comparisons={},
        is_power=False,
        **common,
        **of_statistics,
    )
    # Nothing reads the maps, and their CIFTI headers would take most of the time.
    with patch.object(maps, "write_maps"), patch.object(averages, "write_maps"):
        maps.run(
            subjects=[None],
            firsts=sources[:1],
            segments=of_statistics["segments"],
            bins=settings.bins,
            maps=scratch / "maps",
            **common,
            **of_maps,
        )
    return _read_outcomes(scratch)


def _other_maps(space: Layout, rng: np.random.Generator, scratch: Path, follow: bool) -> dict[str, object]:
    """Write a smooth map and the three levels of a sense: from the gradient, or else around random places."""
    points = np.c_[np.where(space.is_right, -1, 1) * space.on_sphere[:, 0], space.on_sphere[:, 1:]]
    smooth = np.exp(8 * points @ points[rng.choice(len(points), 40)].T) @ rng.normal(size=40)
    smooth = smooth / smooth.std() + follow * parcels.gradient() / parcels.gradient().std()
    nearest = np.argsort(-points @ points[rng.integers(len(points))])[:120]
    order = nearest[np.argsort(parcels.gradient()[nearest])] if follow else nearest
    regions = np.full(len(points), "elsewhere")
    regions[order] = np.repeat(["a", "b", "c"], len(order) // 3)
    for name, values in (("other", smooth), ("atlas", regions)):
        table = pd.DataFrame({"position": space.positions.names[space.cortex], "value": values})
        table.to_csv(scratch / f"{name}.tsv", sep="\t", index=False)
    maps_of = {"other_maps": {"other": (scratch / "other.tsv",)}, "atlas": (scratch / "atlas.tsv",)}
    return maps_of | {"hierarchies": {"sense": {"a": 1, "b": 2, "c": 3}}}


def _read_outcomes(scratch: Path) -> Outcomes:
    tables = {name: read_table(scratch / f"{name}.tsv") for name in ("tests", "map_tests", "summary")}
    found: Outcomes = {}
    for test, (name, question, about) in _ROWS.items():
        rows = tables[name][tables[name]["question"] == question]
        rows = rows[rows["about"] == about] if about else rows
        found |= outcomes_of(test, rows.iloc[0])
    summary = tables["summary"].iloc[0]
    for suffix, column in (("", ""), (PAPER, "_paper")):
        found[COUNT + suffix] = (summary[f"n_forward{column}"] + summary[f"n_backward{column}"]) / summary[
            "n_judged"
        ]
    return found


def arousal(rng: np.random.Generator, scratch: Path, *, shift: float) -> Outcomes:
    """Give 16 subjects four runs each, and their own balance of directions. Half of them sleep."""
    is_asleep = np.repeat([False, True], 32)
    backward = special.expit(np.repeat(rng.normal(-0.5, 0.5, 16), 4) - shift * is_asleep)
    n_waves = rng.poisson(np.repeat(rng.gamma(8, 2.5, 16), 4))
    runs = pd.DataFrame({"subject": np.repeat(range(16), 4), "n_backward": rng.binomial(n_waves, backward)})
    runs = runs.assign(n_forward=n_waves - runs["n_backward"], duration_s=864.0, third=None)
    runs["condition"] = np.where(is_asleep, "asleep", "awake")
    contrast = {"asleep": Contrast(levels=("awake", "asleep"))}
    tests = arousal_tests(runs, contrast, True, 1000, int(rng.integers(2**31))).set_index(
        ["contrast", "measure"]
    )
    return outcomes_of("arousal: ratio", tests.loc["asleep", "ratio"]) | outcomes_of(
        "arousal: rate", tests.loc["asleep", "backward_per_min"]
    )


def bands(rng: np.random.Generator, scratch: Path, *, rival_height: float) -> Outcomes:
    """Stand two runs of parcels for two bands of each subject's power, as there is no real ECoG here."""
    analysed, of_runs = {}, []
    for subject in map(str, range(N_SUBJECTS)):
        controls = {}
        for band, height in (("main", HEIGHT), ("rival", rival_height)):
            run = parcels.lag_free(rng, N_TIMES) + height * parcels.events(
                rng, N_TIMES, parcels.gradient(), 0.5
            )
            series = run.T[: parcels.N_CORTICAL].copy()
            filter_and_zscore(series, parcels.TR_S, (0.001, 0.1), np.ones(N_TIMES, bool), None)
            graph, mean = time_position_graph(series, parcels.gradient(), 70), series.mean(axis=0)
            scores = surrogate_scores(
                graph, mean, find_segments(mean), draw_shifts(N_TIMES, 20, rng), 0.8, 2 / parcels.TR_S
            )
            controls[band] = {ALONG_REFERENCE: find_propagations(scores, 0.1).shares}
            of_runs.append({"recording": subject, "band": band, "run_reference_r": 0.0})
        (scratch / subject).mkdir()
        write_json(scratch / subject / FACTS_FILE, {"controls": controls})
        analysed[scratch / subject] = {"subject": subject}
    row = band_advantage_test(pd.DataFrame(of_runs), RunControls(analysed), "main", ["rival"])
    return outcomes_of("one band against the others", {"p": row["p"]})


LAG_FREE = Study("lag-free", partial(still, with_artefacts=False), 100)
DIRTY = Study("lag-free, artefacts", partial(still, with_artefacts=True), 100)
PLAIN = Study("waves alone", partial(travelling, with_effects=False), 100)
FULL = Study("waves with every effect", partial(travelling, with_effects=True), 100)
OWN_BALANCE = Study("subjects differ", partial(arousal, shift=0), 400)
SLEEP = Study("sleep shifts the balance", partial(arousal, shift=1.2), 100)
LINES = [
    *(Line(COUNT, null, FULL, 0.1) for null in (LAG_FREE, DIRTY)),
    *(Line(test, null, FULL) for test in list(_ROWS)[:5] for null in (LAG_FREE, DIRTY)),
    *(Line(test, null, FULL) for test in list(_ROWS)[5:] for null in (LAG_FREE, PLAIN)),
    *(Line(f"arousal: {measure}", OWN_BALANCE, SLEEP) for measure in ("ratio", "rate")),
    Line(
        "one band against the others",
        Study("waves in every band", partial(bands, rival_height=HEIGHT), 100),
        Study("waves in one band", partial(bands, rival_height=0), 100),
    ),
]
