"""What can be told about a dataset from its headers and maps."""

from collections import Counter
from collections.abc import Iterator

from hypnoflow.core.errors import InputError, listing, suggestion
from hypnoflow.core.notes import Adapter
from hypnoflow.core.notices import Fallback
from hypnoflow.io.censoring import find_censored
from hypnoflow.io.confounds import require_matches
from hypnoflow.io.images import read_volume
from hypnoflow.io.positions import Positions
from hypnoflow.io.surfaces import read_meshes
from hypnoflow.io.text import find_name
from hypnoflow.study.analysis import CheckRequest, Finding
from hypnoflow.study.checking import Checker
from hypnoflow.study.contrasts import levels_of
from hypnoflow.waves.findings import averages, map_tests
from hypnoflow.waves.measures.power import electrodes_of, plan_power, valid_electrodes
from hypnoflow.waves.measures.signals import open_bold, open_source, require_length
from hypnoflow.waves.plan.layout import Layout, build_layout, resolved, vertex_centres
from hypnoflow.waves.plan.picture_settings import NUCLEUS_GROUPS
from hypnoflow.waves.plan.settings import RAW_BAND, ViewSettings, WavesSettings
from hypnoflow.waves.plan.sources import by_layout, is_power, shown_runs, source_of


def check(request: CheckRequest) -> Iterator[Finding]:
    """Yield what a run would refuse, exclude or adapt."""
    settings: WavesSettings = request.settings
    checker = Checker("waves", request)
    kinds = {is_power(row, request.read, settings) for row in request.recordings}
    if len(kinds) > 1:
        problem = "the sheet mixes BOLD with electrophysiology; make them two datasets"
        return iter([Finding.refusing(InputError(problem, place=request.where))])
    if kinds == {True} and settings.main_band not in (*settings.bands, RAW_BAND):
        checker.refuse("main_band", f"no such band; {suggestion(settings.main_band, settings.bands)}")
        return checker.findings()
    if kinds == {True} and settings.censor:
        checker.refuse("censor", "is for BOLD; in electrophysiology, mark spans with events named 'bad'")
    try:
        tables = (row.files.get("confounds") for row in request.recordings)
        require_matches(tables, settings.confounds, f"{request.where}.confounds")
    except InputError as error:
        return iter([Finding.refusing(error)])
    _check_keys(request, checker)
    forms: Counter[str] = Counter()
    labels: set[str] = set()
    for rows in by_layout(request.recordings, settings).values():
        layout = None
        for row in rows:
            with checker.recording(row) as adapter:
                source = source_of(row, request.read, settings)
                if source.is_power:
                    signal = checker.open_signal(row, adapter)
                    events = signal.events_of(row.events, list(settings.periods.values()), [])
                    checker.describe_signal(row, signal, events)
                    labels |= {event.label for event in events}
                    positions = electrodes_of(signal, row.path)
                    layout = layout or _build_layout(positions, row.subject, request, adapter)
                    forms[f"{len(positions.names)} electrodes at {signal.sfreq_hz:g} Hz"] += 1
                    plan_power(signal, source, settings, adapter)
                    bads = dict.fromkeys(signal.bad_channels(row.bads), "marked bad")
                    unlisted = [name for name in signal.brain_channels if name not in bads]
                    live = checker.live_channels(row, signal, unlisted, adapter)
                    checker.describe_signal(row, signal, events, live)
                    dead = {name: "dead" for name in unlisted if name not in live}
                    valid_electrodes(signal, layout, bads | dead, settings, adapter)
                else:
                    if layout is None:
                        positions = open_source(source, settings.mask, settings.parcellate).positions
                        layout = _build_layout(positions, row.subject, request, adapter)
                    series, span, _ = open_bold(source, layout.file_positions, settings)
                    forms[
                        f"{len(layout.cortex)} cortical positions × {series.n_times} at {series.step_s:g} s"
                    ] += 1
                    kind = "parcels" if layout.parcellation else "positions"
                    positions_used = (
                        f"{len(layout.cortex)} of {len(layout.positions.names)} {kind} are cortex"
                    )
                    checker.describe_images(row, positions_used, series.n_times, series.step_s)
                    adapter.notes.notices += series.notices
                    require_length(len(span) * series.step_s, settings)
                    if censor := settings.censor:
                        find_censored(censor, source.confounds, span, series.n_times).require_enough(censor)
            if layout is None and any(one.level == "refusal" for one in checker.findings()):
                return checker.findings()  # every run would say the same
    absent = [label for label in settings.periods.values() if label not in labels]
    if "periods" in request.chosen and absent and forms and not any(row.events for row in request.recordings):
        checker.refuse("periods", f"no recording has '{absent[0]}'; {suggestion(absent[0], labels)}")
    return checker.findings(f"runs: {listing(f'{form} ({count})' for form, count in forms.items())}")


def _check_keys(request: CheckRequest, checker: Checker) -> None:
    """Refuse the subjects, conditions and names of maps that would match nothing."""
    settings: WavesSettings = request.settings
    if isinstance(settings.component, dict):
        if not settings.per_subject:
            checker.refuse("component", "names subjects, who share one profile unless per_subject is true")
        checker.require_known(
            "component", settings.component, levels_of("subject", request.recordings), "subject"
        )
    conditions = levels_of("condition", request.recordings)
    checker.require_known("profile_conditions", settings.profile_conditions or (), conditions, "condition")
    checker.require_known("arousal_conditions", settings.arousal_conditions, conditions, "condition")
    wanted = settings.figures.model_dump(exclude_none=True)
    for column, name in wanted.items():
        checker.require_known(f"figures.{column}", [name], levels_of(column, request.recordings), column)
    of_each = [shown_runs(request.recordings, ViewSettings(**{key: name})) for key, name in wanted.items()]
    if all(of_each) and not shown_runs(request.recordings, settings.figures):
        checker.refuse("figures", f"no recording has {' and '.join(map(' '.join, wanted.items()))}")
    maps = ["reference_map", "second_gradient", "arousal_template", "atlas", "parcellate", "outlines"]
    maps += ["eccentricity", "somatotopy"]
    for key in settings.map_in_file.keys() - {*maps, *settings.other_maps}:
        checker.refuse(
            "map_in_file", f"'{key}' names no map; {suggestion(key, [*maps, *settings.other_maps])}"
        )


def _build_layout(positions: Positions, subject: str, request: CheckRequest, adapter: Adapter) -> Layout:
    """Build the layout and read every map, so that a wrong one stops the run before its jobs."""
    settings: WavesSettings = request.settings
    whose = subject if settings.per_subject else None
    layout = build_layout(positions, None, whose, settings, adapter)
    maps = {"second_gradient": settings.second_gradient, "arousal_template": settings.arousal_template}
    for key, files in (maps | settings.other_maps).items():
        if files:
            layout.read_map(files, whose, settings.map_in_file.get(key))
    if settings.somatotopy:
        layout.read_atlas(settings.somatotopy, settings.map_in_file.get("somatotopy"))
    if inflated := resolved(settings.inflated, positions):
        vertex_centres(inflated, "inflated", positions)
    if settings.flat:
        positions.from_vertices(
            [one.vertices_mm for one in read_meshes(settings.flat, "flat")], [*settings.flat]
        )
    if settings.registered_to and isinstance(settings.spheres or "", str):
        raise InputError("waves.registered_to needs the files of waves.spheres")
    if settings.anatomy:
        read_volume(settings.anatomy)
    if settings.outlines and settings.outlines != "atlas":
        if not any(map(len, positions.rows_of_vertices)):
            raise InputError("waves.outlines are drawn on a surface, and the recordings lie on none")
        layout.vertex_regions(settings.outlines, settings.map_in_file.get("outlines"))
    if settings.subcortical_atlas and layout.parcellation:
        adapter.adapt("subcortical_atlas", "waves.parcellate leaves no voxels", Fallback.CIFTI_STRUCTURES)
    if absent := settings.hierarchies.keys() - map_tests.levels_of(layout, settings).keys():
        adapter.insist("hierarchies", f"waves.atlas has fewer than two levels of {listing(sorted(absent))}")
    averages.notice_unused_regions(layout, settings, adapter.notes)
    structures = averages.structures_of(layout, settings)
    for key in ("arousal_nuclei", *NUCLEUS_GROUPS):
        if lacking := [name for name in getattr(settings, key) if not find_name(name, structures)]:
            adapter.insist(key, f"there is no structure '{lacking[0]}'; {suggestion(lacking[0], structures)}")
    return layout
