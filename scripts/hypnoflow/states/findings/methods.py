"""The methods of `states`, in words."""

from hypnoflow.states.findings.condition_methods import of_conditions
from hypnoflow.states.plan.measures import DEPTH_MEASURES, HARTIGAN
from hypnoflow.states.plan.settings import DepthSettings, StatesSettings, WalkSettings
from hypnoflow.states.plan.window_columns import IN_VOLTS
from hypnoflow.study.passages import Description, Passage, citing, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, counted, paragraph, series

_SMITH = "Smith et al. 1996, Anesthesiology 84:38"
_HUDSON = "Hudson et al. 2014, PNAS 111(25), doi 10.1073/pnas.1408296111"


def describe(settings: StatesSettings, procedure: Procedure = "calibrated") -> Description:
    """Return the methods paragraph for these settings, with its references."""
    is_by_paper = procedure == "paper"
    text = passage(
        settings.search and citing(_HUDSON, "Spectral states were sought after Hudson et al. (2014)."),
        given(
            "windows.tsv",
            _of_spectra(settings),
            settings.search
            and given(
                "states",
                _of_clusters(settings, is_by_paper),
                _of_modes(settings, is_by_paper),
                given("agreement.tsv", _of_agreement(settings, is_by_paper)),
                _of_dynamics(settings, is_by_paper),
                settings.walk and given("walkers.tsv", _of_walks(settings.walk, is_by_paper)),
            ),
            settings.depth and given("depth measures", _of_depth(settings.depth), _of_regions(settings)),
            settings.hypnogram and "The stages of a hypnogram counted as events.",
            of_conditions(settings.conditions),
            given("channel_tests.tsv", _of_places(settings)),
            given("covariate_subjects.tsv", _of_covariates(settings)),
        ),
        _of_breathing(settings, is_by_paper),
    )
    departures = passage(given("states", _changed_rules(settings)), not is_by_paper and _changed_tests())
    return Description(text, departures if settings.search else Passage())


def _of_spectra(settings: StatesSettings) -> str:
    faults = "dropouts, clipping" if settings.artifacts else "missing samples"
    return paragraph(
        settings.resample and f"Any signal faster than {settings.resample:g} Hz was resampled to that rate.",
        f"Spectra of {series(settings.channels or ['all brain channels'])} came from",
        f"{counted(settings.tapers, 'taper')} on windows of {settings.window:g} s,",
        f"every {settings.step:g} s, at up to {settings.n_frequencies} frequencies",
        f"from {between(settings.frequencies, 'Hz')}.",
        f"A channel was left out if it had {faults} in over {settings.dead_share:.0%} of the windows in",
        "which another had none.",
        f"Windows with {faults} or a span marked as bad were left out.",
        settings.search
        and "Each spectrum was taken as a share of its total, in dB, less the subject's mean.",
    )


def _of_clusters(settings: StatesSettings, is_by_paper: bool) -> str:
    outliers, (fewest, most) = settings.outlier_db, settings.k
    k = f"{most} states" if fewest == most else f"{fewest} to {most} states, and the best silhouette was kept"
    return paragraph(
        outliers
        and f"Windows that deviated by more than {outliers.pca:g} dB were left out of the principal "
        f"components, and by more than {outliers.cluster:g} dB out of the clustering.",
        outliers
        and outliers.brief
        and f"That applied only if they also exceeded the windows around them by {outliers.brief:g} dB.",
        f"The first {settings.components} principal components of all subjects were cut by k-means, with",
        f"{counted(settings.n_starts, 'start')}, into {k}.",
        "Components were also fitted to each subject alone, and the distances between windows in the two",
        "spaces were correlated.",
        not is_by_paper and "The variance in each subject's own components was compared with 50%.",
    )


def _of_modes(settings: StatesSettings, is_by_paper: bool) -> Passage:
    n_draws = settings.n_dip_surrogates
    ours = paragraph(
        "Modes were sought in each stretch at one dose, by the largest dip over the components (Hartigan and",
        f"Hartigan 1985). It was compared with {n_draws} surrogates whose slow part had random phases, and",
        f"whose dips were raised by {settings.dip_margin:.0%}. The cohort was tested by its mean dip, and",
        "modes in every subject by the largest of their p values.",
    )
    papers = paragraph(
        "Modes were sought in each subject's second component, in all its windows, by its dip (Hartigan and",
        f"Hartigan 1985) and {n_draws} uniform samples. Modes in every subject were tested by the largest of",
        "their p values.",
    )
    return given("dip.tsv", citing(HARTIGAN, papers if is_by_paper else ours))


def _of_agreement(settings: StatesSettings, is_by_paper: bool) -> str:
    return paragraph(
        "Two subjects' agreement was the share of one's windows that fell in the same state by its own",
        "centroids and by the other's, at the best relabelling. It was compared with",
        series(
            [
                f"{counted(settings.n_random_centroids, 'set')} of random centroids",
                f"{settings.n_random_labellings} random labellings",
                not is_by_paper and f"{settings.n_rotations} random rotations of each subject's states",
            ]
        )
        + ".",
    )


def _of_dynamics(settings: StatesSettings, is_by_paper: bool) -> Passage:
    shortest_s = settings.window if settings.shortest_visit is None else settings.shortest_visit
    bins = settings.density_bins
    return passage(
        f"Occupancy and the mean squared step between windows were taken in {bins} × {bins} bins of the",
        "first two components, and related by Spearman's correlation",
        "at each dose." if is_by_paper else "in each subject.",
        shortest_s > 0 and f"Visits shorter than {shortest_s:g} s were given to the neighbouring states.",
        f"Transitions with a probability of at least {settings.edge_probability:g} a second made a network.",
        "Changes of state were counted per minute of each recording.",
        given(
            "awake state and hubs",
            "The awake state was the one with the most wakings or, without any, the commonest at the lowest",
            "dose. Hubs were the states on the shortest paths to it, and their visits were compared with",
            "those to the other states. We also took each recording's share of windows in the awake state.",
        ),
        given(
            "wakings.tsv",
            "We counted the share of all wakings that lay in the commonest state."
            if is_by_paper
            else "The share of subjects whose first waking lay in the commonest state was compared with that "
            "state's share of their time, one-sided, and the p was multiplied by the number of states.",
        ),
    )


def _of_walks(walk: WalkSettings, is_by_paper: bool) -> str:
    channel = f"channel {walk.channel}" if walk.channel else "the first channel"
    return paragraph(
        f"Through the spectra of {channel} at the lowest dose, {counted(walk.n_walkers, 'random walk')}",
        f"took up to {walk.max_steps:,} observed steps. Their goal was the ball that held",
        f"{walk.goal_percentile:g}% of the awake windows at {'all doses' if is_by_paper else 'that dose'}.",
        not is_by_paper
        and f"The share that arrived was compared with {100 * walk.rare_share:g}%, two-sided.",
    )


def _of_breathing(settings: StatesSettings, is_by_paper: bool) -> Passage:
    if settings.respiration is None:
        return Passage()
    return given(
        "respiration.tsv",
        "The rate of breathing was the highest spectral peak of the heights of the ECG's R waves, in windows",
        f"of {settings.respiration.window:g} s" + ("." if is_by_paper else ", if that peak was clear."),
        given(
            "respiration_parts.tsv",
            f"It was averaged in {settings.respiration_parts} equal parts of the time at each dose, less the",
            "dose's mean.",
            not is_by_paper
            and "Its drift was the change from the first part to the last, in percent of that mean.",
        ),
    )


def _of_depth(depth: DepthSettings) -> Passage:
    """Describe the spectra and the trace, and then each measure as the table of measures words it."""
    words = {key: _setting_in_words(value) for key, value in depth}
    return passage(
        f"For the depth of anaesthesia, Welch spectra of {depth.segment:g} s segments were averaged over the",
        f"channels in each window, and each channel's trace was filtered from {between(depth.band, 'Hz')}.",
        *(
            Passage(
                (measure.method.format_map(words),),
                needs=(measure.needs,) if measure.needs else (),
                cites=(measure.reference,) if measure.reference else (),
            )
            for measure in DEPTH_MEASURES
            if measure.columns(depth)
        ),
        depth.waking_share
        and given(
            IN_VOLTS,
            f"A stretch that kept over {depth.waking_share * depth.suppression_uv:g} µV above 13 Hz, with no "
            "burst within 7 s, counted as low-voltage waking and not as suppression.",
        ),
        "The measures were also taken in each channel alone. They were averaged over the windows without",
        "artefacts, as were the spectra in dB.",
    )


def _of_regions(settings: StatesSettings) -> str:
    regions = series(f"{name} ({', '.join(channels)})" for name, channels in settings.regions.items())
    return regions and f"Each region was measured as the whole was, from its good channels: {regions}."


def _of_places(settings: StatesSettings) -> str:
    return (
        f"Each contrast was also tested at every channel{' and region' * bool(settings.regions)} for each "
        f"measure, and at every frequency of the spectrum, with {settings.n_permutations:,} permutations of "
        "the subjects, or all if there were no more. These tests were not corrected over the measures, and "
        "their intervals were not corrected at all."
    )


def _setting_in_words(value: object) -> str:
    """Give a value of `states.depth` as a sentence has it. A pair is a band of frequencies."""
    if isinstance(value, dict):
        return series(f"{name.replace('_', ' ')} ({_setting_in_words(band)})" for name, band in value.items())
    if isinstance(value, tuple) and value and not isinstance(value[0], str):
        return between(value, "Hz")
    return f"{value:g}" if isinstance(value, float) else str(value)


def _of_covariates(settings: StatesSettings) -> Passage:
    names = series(
        f"{name} (moved back by {covariate.delay:g} s)" if covariate.delay else name
        for name, covariate in settings.covariates.items()
    )
    coded = series(name for name, covariate in settings.covariates.items() if covariate.is_coded(name))
    ways = [
        settings.search and "to the states by the share of its variance that they explained",
        settings.depth and "to each measure of depth by Spearman's correlation",
    ]
    related = f"was related {', and '.join(str(way) for way in ways if way)}."
    return passage(
        given("relations to the dose", f"Within each subject, the dose {related}"),
        names and f"Within each subject, the mean of {names} in each window {related}",
        coded and f"For {coded}, a window had the code that held throughout, or none.",
        settings.depth
        and citing(_SMITH, "We also took each subject's prediction probability Pk (Smith et al. 1996)."),
    )


def _changed_rules(settings: StatesSettings) -> str:
    return paragraph(
        settings.outlier_db
        and settings.outlier_db.brief
        and "Only brief deviations counted as outliers, so that a rare state was not removed.",
        settings.shortest_visit != 0
        and "Short visits were given to their neighbours, since a window that spans two states can fall in a "
        "third.",
    )


def _changed_tests() -> Passage:
    return passage(
        given(
            "states",
            given(
                "dip.tsv",
                "Modes were tested within each dose, against surrogates that drift as slowly as the data.",
            ),
            given(
                "agreement.tsv",
                "Agreement between subjects also had to exceed that of rotated states, since any clusters",
                "beat random centroids.",
            ),
            "Findings that the paper only describes were tested, and only whole visits were timed.",
            given("wakings.tsv", "Each subject's first waking counted, and not all wakings."),
            given("walkers.tsv", "The walks' goal was made of the awake windows of the lowest dose alone."),
        ),
        given("respiration.tsv", "Breathing was read only from clear peaks."),
        given(
            "respiration_parts.tsv", "Its ANOVA was corrected, and its drift within a dose was estimated too."
        ),
    )
