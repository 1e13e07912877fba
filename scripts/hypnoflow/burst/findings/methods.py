"""The methods of `burst`, in words."""

from collections.abc import Sequence

from hypnoflow.burst.plan.chance import SAME_MAP_R, chance_of_selection
from hypnoflow.burst.plan.needs import has_cortex_mask
from hypnoflow.burst.plan.settings import AlternationSettings, BurstSettings, EegSettings
from hypnoflow.core.notices import Concern
from hypnoflow.io.censor_settings import describe_censoring
from hypnoflow.io.templates import template_title
from hypnoflow.io.text import MISSING
from hypnoflow.study.passages import Description, Passage, citing, counting, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, paragraph, series, some_of
from hypnoflow.study.sheet import Recording

_SIRMPILATZE = "Sirmpilatze et al. 2022, eLife 11, doi 10.7554/eLife.74813"
_SMITH = "Smith and Nichols 2009, NeuroImage 44:83"
_ANTS = "Avants et al. 2008, Medical Image Analysis 12:26"
_GROUP_MAP = "group map component"


def describe(
    settings: BurstSettings, rows: Sequence[Recording] = (), procedure: Procedure = "calibrated"
) -> Description:
    """Return the methods paragraph for these settings, with its references."""
    is_by_paper, is_raw = procedure == "paper", settings.preprocess == "full"
    n_by_hand = sum(row.covariates.get("pc", MISSING) != MISSING for row in rows)
    text = passage(
        citing(_SIRMPILATZE, "Burst-suppression was sought after Sirmpilatze et al. (2022)."),
        is_raw and _registration(settings, rows),
        settings.censor and describe_censoring(settings.censor),
        settings.censor and "Censored volumes took no part in any filter or fit.",
        "Runs were taken as already preprocessed." if settings.preprocess == "none" else _filtering(settings),
        not is_by_paper
        and settings.artefact_sd
        and "Any spikes, steps and unsaturated first volumes were regressed out.",
        is_by_paper and is_raw and "The components were found on each run's own grid.",
        settings.tsnr_min
        and f"Voxels with a temporal SNR below {settings.tsnr_min:g} were left out of the PCA.",
        f"The first {settings.n_components} principal components were correlated with the cortical voxels.",
        not has_cortex_mask(settings, list(rows))
        and "Where a run had no mask of the cortex, the whole brain stood in for it.",
        _selection(settings, None if is_by_paper else settings.alternation),
        n_by_hand and f"In {some_of(n_by_hand, len(rows), 'run')} we chose by hand instead.",
        _first_level(settings, is_by_paper),
        given("EEG model", _eeg(settings.eeg, rows, is_by_paper)),
        given(_GROUP_MAP, _group_maps(settings)),
        given("region_tests.tsv", "Each subject's slopes were also averaged within each named region."),
        given("spectra.tsv", _seeds(settings)),
        given("dose_anova.tsv", _doses(settings, is_by_paper)),
    )
    return Description(
        text, passage(_departures_of_paper(settings) if is_by_paper else _departures(settings, rows))
    )


def _registration(settings: BurstSettings, rows: Sequence[Recording]) -> Passage:
    is_own_template = not settings.template and len({row.subject for row in rows}) == 1
    template = (
        template_title(settings.template) if settings.template else "a template built from the subjects"
    )
    fit = "SyN" if any(settings.syn_iterations) else "an affine fit"
    return passage(
        citing(
            _ANTS, f"Runs were realigned, and registered to {template} by {fit} in ANTs (Avants et al. 2008)."
        ),
        any("anat" in row.files for row in rows)
        and "A run with an anatomical image was fitted rigidly to it, and that image was registered.",
        is_own_template and "The template was the one subject's own image, which was therefore not warped.",
        f"{'Any other' if is_own_template else 'Each'} registration was compared with coarse fits"
        " in the 23 other orientations of the head.",
        settings.slice_timing and given("slice timing", "Slice timing was corrected where known."),
    )


def _filtering(settings: BurstSettings) -> str:
    removed = [
        f"polynomial trends up to degree {settings.detrend_degree}",
        settings.bandpass and f"frequencies outside {between(settings.bandpass, 'Hz')}",
        settings.regress_motion and "six parameters of motion",
        settings.confounds and f"the confounds named {', '.join(settings.confounds)}",
    ]
    return paragraph(
        f"One regression removed {series(removed)}.",
        settings.fwhm and f"Runs were smoothed within the brain, at a FWHM of {settings.fwhm:g} mm.",
    )


def _selection(settings: BurstSettings, rule: AlternationSettings | None) -> Passage:
    margin = f", with no other within {settings.margin:g} of it" if settings.margin else ""
    if rule is None:
        return passage(
            f"A run was selected if exactly one had a median r above {settings.threshold:g}{margin}."
        )
    is_any_exempt = rule.clear_r <= settings.threshold
    exempt = f"A component with a median r above {rule.clear_r:g}"
    return passage(
        f"To select a run, the best of them{margin}{',' * bool(margin)} or else the cortical mean had to",
        f"have a median r above {settings.threshold:g}, and to swing {rule.min_swings} times by half of its",
        "range. It also had to have the shape of bursts: to keep to two levels, or to rise faster than it",
        f"fell (an L-skewness of its changes of at least {rule.min_rise_skew:g}), more than its",
        f"phase-randomised surrogates did ({settings.n_surrogates} draws, p ≤ {rule.alpha:g}).",
        f"{exempt}{', and so any that passed the threshold,' * is_any_exempt} was exempt from this test of",
        f"shape, as was a cortical mean above {rule.clear_mean_r:g}.",
        counting(Concern.SELECTED_ONLY_BY_STRENGTH, "The exemption decided the selection in {}."),
        f"A run without bursts was taken to be selected in at most {chance_of_selection(rule):.0%} of cases.",
    )


def _first_level(settings: BurstSettings, is_by_paper: bool) -> str:
    clusters = f"its clusters (Z > {settings.clusters.z:g}) were tested"
    level = f"at a corrected α of {settings.clusters.alpha:g}"
    if is_by_paper:
        return (
            f"Any selected run was regressed on its component with prewhitening, and {clusters} by random"
            f" field theory, {level}."
        )
    return (
        "Any selected run was regressed on the mean of the voxels that followed its time course, and"
        f" {clusters} against {settings.n_surrogates} surrogate regressors, {level}."
    )


def _eeg(settings: EegSettings, rows: Sequence[Recording], is_by_paper: bool) -> str:
    paper, width = settings.by_paper, 2 * settings.neighbourhood_radius + 1
    if is_by_paper:
        rule = (
            f"the EEG's power at {series(paper.channels)} ({between(paper.band, 'Hz')}, in a centred Hann"
            f" window of {paper.window:g} s) was below {paper.below_uv2:g} µV²"
        )
    else:
        rule = (
            f"the EEG's power at {series(between(band, 'Hz') for band in settings.bands)},"
            " as far as its filters passed them, lay at least"
            f" {settings.drop_db:g} dB below each band's 90th percentile, or their RMS was below"
            f" {settings.quiet_uv:g} µV"
        )
    unless = "Unless events marked the bursts, a" if any(row.events for row in rows) else "A"
    return paragraph(
        f"{unless} volume counted as suppressed if {rule}."
        if _has_raw_eeg(rows)
        else "Bursts and suppressions of the EEG were taken from marked events.",
        "One suppressed volume made a run's EEG burst-suppression. In a selected run, its bursts were",
        "convolved with a haemodynamic response, and correlated with the selected time course at lags of up",
        f"to {settings.max_lag:g} s. That model was mapped too, and the two Z maps were compared by their",
        f"mean {'squared ' * is_by_paper}correlation within cubes {width} voxels wide.",
        not is_by_paper
        and f"This similarity was tested against {SAME_MAP_R:g}, and the peak correlation against the mean"
        " peak of each run's surrogates.",
    )


def _has_raw_eeg(rows: Sequence[Recording]) -> bool:
    return any("eeg" in row.files for row in rows)


def _group_maps(settings: BurstSettings) -> Passage:
    group = settings.group
    return citing(
        _SMITH,
        f"The maps of slopes were averaged within each subject, and tested by up to {group.n_flips} sign",
        f"flips with threshold-free cluster enhancement (Smith and Nichols 2009; H = {group.height_power:g},",
        f"E = {group.extent_power:g}), at a family-wise α of {group.alpha:g} for each sign.",
    )


def _seeds(settings: BurstSettings) -> str:
    spectrum = settings.spectrum
    seeds = series(seed.replace("_", " ") for seed in settings.seeds)
    side = "both hemispheres" if settings.hemisphere == "both" else f"the {settings.hemisphere} hemisphere"
    return paragraph(
        f"The mean signal of each seed region ({seeds}, in {side}) was taken in percent of",
        "its mean. We measured its fluctuation (SD) and, by Welch's method with segments of up to",
        f"{spectrum.segment_volumes} volumes, its log power at {between(spectrum.low_band, 'Hz')} and",
        f"{between(spectrum.high_band, 'Hz')}. In selected runs, each seed's signal was also mapped as a",
        "regressor"
        + ", and the first seed's SD was compared with each other's" * (len(settings.seeds) > 1)
        + ".",
    )


def _doses(settings: BurstSettings, is_by_paper: bool) -> str:
    has_difference = not is_by_paper and len(settings.seeds) > 1
    return paragraph(
        f"These measures{', and the differences of the SDs,' * has_difference} were compared across doses",
        f"({series(settings.doses.levels if settings.doses else ())}) in the subjects who had every dose and",
        "burst at the highest only, as judged by the EEG or, without one, by the selection. Each dose's",
        "least-squares mean has a t interval.",
    )


def _departures_of_paper(settings: BurstSettings) -> str:
    return paragraph(
        settings.preprocess == "full"
        and "Motion was estimated before slice timing, and the maps' data were filtered and smoothed after "
        "the resampling.",
        "Prewhitening used the spectrum that all voxels shared and an autoregressive term for each voxel, in",
        "place of FSL's tapered autocorrelation, and allowed for the degrees of freedom that filtering took.",
    )


def _departures(settings: BurstSettings, rows: Sequence[Recording]) -> Passage:
    return passage(
        settings.preprocess == "full"
        and "Motion was estimated before slice timing, and filtering, smoothing and the PCA followed the "
        "resampling.",
        settings.artefact_sd and "The paper does not regress out spikes and steps.",
        settings.alternation
        and "The paper selects a run if exactly one component passes the threshold, which any signal that "
        "the cortex shares can do. We added the count of swings and the test of shape with its exemption, "
        "and let a second component or the cortical mean pass too.",
        "The regressor was a mean of voxels, and not the component itself. Slopes came from ordinary least",
        "squares without prewhitening, and their errors allowed for autocorrelation and for the degrees of",
        "freedom that filtering took. Clusters were not tested by random field theory.",
        _has_raw_eeg(rows)
        and given(
            "EEG model", "Suppression was judged against each run's own EEG, and not by a fixed limit."
        ),
        settings.alternation and "The paper only counts the selected runs, and does not test their number.",
        given("EEG model", "The paper describes the match with the EEG, and does not test it."),
        given("region_tests.tsv", "The paper judges regions by the group's map alone."),
        len(settings.seeds) > 1
        and given("spectra.tsv", "The seeds' SDs were compared over subjects, where the paper counts runs."),
        given("dose_tests.tsv", "Pairs of doses were tested whether or not the ANOVA was significant."),
    )
