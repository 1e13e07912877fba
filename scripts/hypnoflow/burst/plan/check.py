"""What can be told about a dataset from its headers, masks and first volumes."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from hypnoflow.burst.measures import eeg
from hypnoflow.burst.plan.rows import SheetRow, sheet_row
from hypnoflow.burst.plan.runs import plan_preprocessed, plan_timeline
from hypnoflow.burst.plan.settings import BurstSettings
from hypnoflow.core.errors import InputError, UnavailableError, listing, listing_with_causes, suggestion
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.io.censoring import find_censored
from hypnoflow.io.confounds import require_matches
from hypnoflow.io.dead_channels import probe_dead_channels
from hypnoflow.io.events import read_events
from hypnoflow.io.grids import require_same_space
from hypnoflow.io.images import Run, open_run, read_labels, read_mask, read_volume
from hypnoflow.io.signal import Signal
from hypnoflow.io.sources import needs_conversion
from hypnoflow.io.surfaces import read_mesh
from hypnoflow.io.text import MISSING, find_name, same_name
from hypnoflow.io.timing import slice_times, volumes_within
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.checking import Checker
from hypnoflow.study.sheet import Recording

_ONLY_WITH = {"regress_motion": ("full",), "reorient": ("full",), "confounds": ("full", "temporal")}


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    try:
        _check_settings(request)
    except InputError as error:
        yield Finding.refusing(error)
        return
    checker = Checker("burst", request)
    _check_labels(request, checker)
    forms: Counter[str] = Counter()
    for row in request.recordings:
        with checker.recording(row) as adapter:
            cells = sheet_row(row, request.settings)
            if needs_conversion(row.path):
                forms["DICOM or PAR/REC, checked once converted"] += 1
                continue
            bold = open_run(row.path, request.read.tr)
            forms[f"{' × '.join(map(str, bold.grid.shape))} × {bold.n_volumes} at {bold.tr_s:g} s"] += 1
            shape, size = (
                " × ".join(f"{one:.3g}" for one in own) for own in (bold.grid.shape, bold.grid.voxel_mm)
            )
            checker.describe_images(row, f"{shape} voxels of {size} mm", bold.n_volumes, bold.tr_s)
            adapter.notes.notices += bold.notices
            _check_run(bold, row, cells, request, adapter)
    yield from checker.findings(f"runs: {listing(f'{form} ({count})' for form, count in forms.items())}")


def _check_run(bold: Run, row: Recording, cells: SheetRow, request: CheckRequest, adapter: Adapter) -> None:
    settings: BurstSettings = request.settings
    if settings.preprocess == "full":
        if (anatomy := row.files.get("anat")) and not needs_conversion(anatomy):
            read_volume(anatomy)
        if cells.mask and not (mask := read_mask(cells.mask)).grid.matches(bold.grid) and settings.template:
            require_same_space(
                cells.mask, mask, read_volume(settings.template), settings.template, adapter.notes
            )
        if settings.slice_timing:
            with adapter.notes.attempt("slice timing"):
                slice_times(
                    bold.path, bold.sidecar, bold.grid.shape, bold.tr_s, settings.slice_order, bold.slice_axis
                )
            for reason in adapter.notes.unavailable.values():
                adapter.notes.notice(f"slice timing is skipped: {reason}")
        span = volumes_within(bold.path, bold.n_volumes, bold.tr_s, row.start_s, row.stop_s)
        censoring = None
        if settings.censor:  # by the table alone, as motion is not estimated yet
            still = np.zeros(len(span))
            censoring = find_censored(settings.censor, cells.confounds, span, bold.n_volumes, fd_mm=still)
        timeline = plan_timeline(bold.tr_s, span, bold.n_volumes, cells, settings, adapter, None, censoring)
    else:
        _, timeline = plan_preprocessed(bold, cells, settings, adapter)
    marked = eeg.marked_in_table(cells, timeline, settings.eeg)
    if cells.eeg:
        with suppress(UnavailableError):
            signal, _ = eeg.open_eeg(cells, timeline, settings.eeg, request.read)
            if marked is None:
                try:
                    _check_eeg(signal, cells, request, adapter.notes)
                except UnavailableError as reason:
                    adapter.notes.notice(f"there will be no EEG model: {reason}")


def _check_eeg(signal: Signal, cells: SheetRow, request: CheckRequest, notes: Notes) -> None:
    settings, is_by_paper = request.settings.eeg, request.procedure == "paper"
    channels = (
        eeg.frontopolar_channels(signal, cells, settings) if is_by_paper else eeg.good_channels(signal, cells)
    )
    eeg.with_supported_bands(signal, settings, is_by_paper, notes)
    dead = probe_dead_channels(signal, channels)
    if len(dead) == len(channels):
        raise UnavailableError(f"every EEG channel is dead: {listing_with_causes(dead)}")
    if dead:
        notes.notice(f"EEG channels that seem dead will be left out: {listing_with_causes(dead)}")


def _check_settings(request: CheckRequest) -> None:
    settings: BurstSettings = request.settings
    for key, modes in _ONLY_WITH.items():
        if getattr(settings, key) and settings.preprocess not in modes:
            raise InputError(f"needs preprocess to be {' or '.join(modes)}", place=f"{request.where}.{key}")
    tables = (row.files.get("confounds") for row in request.recordings)
    require_matches(tables, settings.confounds, f"{request.where}.confounds")
    if settings.regions and not settings.atlas:
        raise InputError("names labels, but there is no atlas", place=f"{request.where}.regions")
    for seed in settings.seeds if "seeds" in request.chosen else ():
        if not find_name(seed, settings.regions):
            raise InputError(
                f"'{seed}' is not a region; {suggestion(seed, settings.regions)}",
                place=f"{request.where}.seeds",
            )
    template = read_volume(settings.template) if settings.template else None
    files = [
        (settings.brain_mask, read_mask),
        (settings.cortex_mask, read_mask),
        (settings.atlas, read_labels),
    ]
    for path, volume in ((path, read(path)) for path, read in files if path):
        if template:
            require_same_space(path, volume, template, settings.template, Notes())
        if path == settings.atlas:
            absent = sorted(
                {label for one in settings.regions.values() for label in one} - set(np.unique(volume.values))
            )
            if absent:
                raise InputError(f"{path} has no label {listing(absent)}", place=f"{request.where}.regions")
    for path in settings.surface or ():
        read_mesh(path)


def _check_labels(request: CheckRequest, checker: Checker) -> None:
    """Refuse the labels that the user set and that would match nothing."""
    settings: BurstSettings = request.settings
    if doses := settings.doses:
        present = {same_name(row.labels.get(doses.column, MISSING)) for row in request.recordings}
        absent = [level for level in doses.levels if same_name(level) not in present]
        if absent and "doses" in request.chosen:
            checker.refuse("doses", f"no recording has {doses.column} '{absent[0]}'")
    subjects = {row.subject for row in request.recordings}
    checker.require_known("figures.subject", [settings.figures.subject], subjects, "subject")
    for key in ("cortical_areas", "deep_structures"):
        for name in getattr(settings.figures, key) or ():
            if f"figures.{key}" in request.chosen and not find_name(name, settings.regions):
                checker.refuse(
                    f"figures.{key}", f"'{name}' is not a region; {suggestion(name, settings.regions)}"
                )
    labels = {event.label for row in request.recordings if row.events for event in read_events(row.events)}
    for key in ("burst_label", "suppression_label"):
        checker.require_known(f"eeg.{key}", [getattr(settings.eeg, key)], labels, "event")
