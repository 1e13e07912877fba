"""Step: one run to its components, its selection, and its maps."""

from pathlib import Path

import numpy as np

from hypnoflow.burst.measures import preprocessing
from hypnoflow.burst.measures.eeg import marks_of
from hypnoflow.burst.measures.record import Measures
from hypnoflow.burst.measures.run import RunMeasurer
from hypnoflow.burst.plan import files
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.settings import FeatureSettings
from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.dsp.volumes import Volume
from hypnoflow.io.images import open_run, read_volume
from hypnoflow.io.settings import ReadSettings


def run(
    *,
    row: SheetRow,
    settings: FeatureSettings,
    chosen: frozenset[str],
    read: ReadSettings,
    simulated: bool,
    folder: Path,
    source: Path,
    space: Path | None = None,
) -> None:
    """With `space`, the folder of the template, `source` is that of the aligned run."""
    folder.mkdir()
    measures = Measures()
    bold = open_run(source / files.ALIGNED_FILE) if space else open_run(files.image_file(source), read.tr)
    adapter = Adapter("burst", chosen, Notes.load(source) if space else Notes(bold.notices))
    try:
        if space:
            with np.load(source / files.CHECKS_FILE) as checks:
                measures.arrays |= checks
            masks, timeline = preprocessing.plan_aligned(bold, space, measures.arrays, row, settings, adapter)
        else:
            masks, timeline = preprocessing.plan_as_it_is(bold, row, settings, adapter)
        clean = preprocessing.load_clean(bold, masks, timeline, settings, adapter.notes)
        _describe(
            clean,
            read_volume(source / files.TSNR_FILE) if space else Volume(clean.tsnr, clean.grid),
            measures,
        )
        _measure(clean, row, settings, read, adapter, measures)
    except ExcludedError as reason:
        adapter.notes.exclusion = str(reason)
    # An excluded run keeps the check of its registration.
    measures.save(folder, simulated=simulated)
    adapter.notes.save(folder)


def _describe(clean: preprocessing.Clean, tsnr: Volume, measures: Measures) -> None:
    timeline = clean.timeline
    measures.images["tsnr"] = tsnr
    measures.arrays["times_s"] = (timeline.volumes + 0.5) * timeline.tr_s
    measures.arrays["span_s"] = timeline.tr_s * np.array([timeline.span.start, timeline.span.stop])
    measures.of_run |= {
        name: measures.arrays[name] for name in ("mask_dice", "coverage") if name in measures.arrays
    }
    measures.of_run |= {
        "n_volumes": len(timeline.volumes),
        "tr_s": timeline.tr_s,
        "df": timeline.basis.shape[1],
        "n_invalid_voxels": np.sum(clean.masks.brain & ~clean.valid),
        "tsnr": np.nanmedian(tsnr.values[clean.valid]),
        "mean_fd_mm": np.nan if timeline.fd_mm is None else timeline.fd_mm[1:].mean(),
    }


def _measure(
    clean: preprocessing.Clean,
    row: SheetRow,
    settings: FeatureSettings,
    read: ReadSettings,
    adapter: Adapter,
    measures: Measures,
) -> None:
    measurer, notes = RunMeasurer(clean, settings, adapter, measures), adapter.notes
    measurer.components(row.pc)
    if clean.timeline.fd_mm is None:
        notes.unavailable["correlation with motion"] = (
            "it needs preprocess: full, or framewise_displacement in confounds"
        )
    with notes.attempt("EEG model"):
        measurer.eeg(marks_of(row, clean.timeline, settings.eeg, read, notes))
    for name in settings.seeds:
        with notes.attempt(f"seed {name}"):
            measurer.seed(name)
    if settings.line_profile:
        with notes.attempt("line profile"):
            measurer.line_profile(np.array(settings.line_profile))
