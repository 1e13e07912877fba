"""Step: every run's measures into tidy tables, and the tests on them."""

from pathlib import Path

from hypnoflow.burst.findings.cohort import cohort_table
from hypnoflow.burst.findings.doses import dose_runs, dose_tables
from hypnoflow.burst.findings.inference import run_tests
from hypnoflow.burst.findings.lengths import note_unequal_lengths
from hypnoflow.burst.findings.paper_tests import paper_tests
from hypnoflow.burst.findings.tables import measure_tables, spectrum_means
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.chance import chance_of_selection
from hypnoflow.burst.plan.measures import MEASURES, measure_columns
from hypnoflow.burst.plan.settings import StatisticsSettings
from hypnoflow.core.notes import WHOLE_DATASET, Notes, open_recordings, save_notes
from hypnoflow.core.seeds import generator
from hypnoflow.group.regressions import Regressions
from hypnoflow.group.shared import shared_tables
from hypnoflow.io.tables import write_table
from hypnoflow.study.contrasts import Contrast
from hypnoflow.study.models import Model
from hypnoflow.study.procedure import Procedure


def run(
    *,
    features: list[Path],
    labels: list[dict[str, str]],
    comparisons: dict[str, Contrast],
    settings: StatisticsSettings,
    seed: int,
    simulated: bool,
    notes: Path,
    procedure: Procedure = "calibrated",
    has_cortex_mask: bool = True,
    formulas: dict[str, Model] | None = None,
    **tables: Path,
) -> None:
    analysed, all_notes = open_recordings(files.under(procedure, features), labels)
    results = measure_tables(analysed, labels, settings.seeds)
    runs, measures = results["recordings"], measure_columns(settings.seeds)
    of_group = all_notes[WHOLE_DATASET] = Notes()
    dosed = runs.assign(level="")[:0]
    with of_group.attempt("doses"):
        dosed = dose_runs(runs, settings.doses)
    note_unequal_lengths(runs, comparisons, measures, of_group)
    confidence = settings.confidence
    regressions = Regressions(glossary=MEASURES, confidence=confidence)
    results |= shared_tables(
        runs, measures, comparisons, regressions, settings, seed, of_group, glossary=MEASURES, models=formulas
    )
    results |= dose_tables(dosed, settings.seeds, of_group, procedure, confidence)
    if procedure == "paper":
        of_group.unavailable["controls"] = "the paper's procedure draws no surrogates"
        results["tests"] = paper_tests(
            runs, settings.seeds, has_cortex_mask=has_cortex_mask, confidence=confidence
        )
    else:
        rng, chance = generator(seed, "burst", "separation"), chance_of_selection(settings.alternation)
        results["tests"] = run_tests(runs, settings.seeds, results["controls"], rng, chance, confidence)
    results["spectrum_means"] = spectrum_means(results["spectra"], runs, dosed)
    if "cohort" in tables:
        results["cohort"] = cohort_table(list(analysed.values()))
    for name, table in results.items():
        write_table(table, tables[name], simulated=simulated)
    save_notes(notes, "burst", all_notes)
