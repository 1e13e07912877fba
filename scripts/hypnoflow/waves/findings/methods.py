"""The methods of `waves`, in words."""

from statistics import NormalDist

from hypnoflow.io.censor_settings import describe_censoring
from hypnoflow.io.standard_cortex import providers
from hypnoflow.study.passages import Description, Passage, citing, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, number, paragraph, series
from hypnoflow.waves.plan.settings import WavesSettings

_GU = "Gu et al. 2020, bioRxiv, doi 10.1101/2020.08.18.256610"
_STANDARD_NAMES = {
    "hcp_mmp": "the HCP multimodal parcellation",
    "yeo7": "Yeo's 7 networks",
    "yeo17": "Yeo's 17 networks",
    "principal_gradient": "the principal gradient of connectivity",
    "second_gradient": "the second gradient of connectivity",
}
_CENSORED = (
    "Censored volumes were interpolated linearly before filtering. No segment that held one was counted, in "
    "the data or in the surrogates, and the time of such segments was left out of the rates."
)


def describe(settings: WavesSettings, *, is_power: bool, procedure: Procedure = "calibrated") -> Description:
    """Return the methods paragraph for these settings, with its references."""
    is_paper = procedure == "paper"
    text = passage(
        citing(_GU, "Propagating activity was analysed after Gu et al. (2020)."),
        _power(settings) if is_power else _bold(settings),
        settings.detrend_degree and f"Polynomial trends up to degree {settings.detrend_degree} were removed.",
        settings.bandpass and f"Series were filtered from {between(settings.bandpass, 'Hz')}.",
        settings.smooth
        and f"Where positions allowed it, they were smoothed with σ = {settings.smooth:g} mm.",
        "They were z-scored, and cut at the troughs of the global mean. A segment was global if its peak",
        f"exceeded percentile {settings.global_percentile:g} of the peaks in {settings.n_shifts} sets of",
        "randomly shifted data.",
        _profile(settings),
        _waves_of_paper(settings) if is_paper else _our_waves(settings),
        _directions(settings, is_power=is_power),
        given("map_tests.tsv", _maps(settings, is_paper=is_paper)),
        is_power and settings.reference_map and _bands(is_paper=is_paper),
        given("structures.tsv", _below_cortex(settings, is_paper=is_paper)),
        given("arousal.tsv", _arousal(settings, is_paper=is_paper)),
        settings.two_axes
        and "In a simulation that used no recording, delay profiles and a diffusion embedding of "
        "connectivity were asked to recover two planted axes.",
    )
    departures = passage(
        not is_paper and _departures(settings, is_power=is_power),
        is_paper
        and is_power
        and settings.reference_map
        and "The paper does not name its test of the bands, so the paired t test is our choice.",
        _always_different(settings, is_power=is_power),
    )
    return Description(text, departures)


def _power(settings: WavesSettings) -> str:
    spectrogram = settings.spectrogram
    bands = series(f"{_spaced(name)} ({between(band, 'Hz')})" for name, band in settings.bands.items())
    return paragraph(
        "Flat and noisy channels were dropped." if settings.noisy_z else "Flat channels were dropped.",
        settings.reference and "Recordings were referenced to the average.",
        settings.line_hz and f"Hum was notch-filtered at {settings.line_hz:g} Hz and its harmonics.",
        f"Power came from {spectrogram.n_tapers} tapers on windows of {spectrogram.window:g} s, every",
        f"{spectrogram.step:g} s, in the bands {bands}. The signal itself was one more band (infraslow).",
        f"The main band was {_spaced(settings.main_band)}.",
    )


def _bold(settings: WavesSettings) -> str:
    return paragraph(
        _anatomy(settings),
        settings.censor and f"{describe_censoring(settings.censor)} {_CENSORED}",
        settings.confounds and f"The confounds {series(settings.confounds)} were regressed out.",
    )


def _profile(settings: WavesSettings) -> Passage:
    component: object = settings.component
    if isinstance(component, dict):
        component = f"1 (or {series(f'{number} for {name}' for name, number in component.items())})"
    return passage(
        f"Principal component {component} of the global segments' peak delays was the delay profile",
        "of each subject."
        if settings.per_subject
        else "of the group, and each subject's own was found alike.",
        settings.closest_of > 1
        and settings.reference_map
        and f"Of the first {settings.closest_of} components, that closest to the reference map was taken.",
        settings.reference_map
        and "A component has no sign of its own, so it was signed to "
        f"{'rise' if settings.reference_sign > 0 else 'fall'} with the reference map, and waves along it "
        "were called bottom-up. It was scaled to seconds by the time that waves took to cross it.",
        settings.profile_conditions
        and f"If there were {series(settings.profile_conditions or ())} runs, they alone gave the profile.",
        given(
            "session_halves.tsv",
            "In each session, the profiles of two random halves of the subjects were compared.",
        ),
        "The mean lag was the mean peak delay over segments and then over subjects.",
    )


def _our_waves(settings: WavesSettings) -> Passage:
    false_rate = 2 * NormalDist().cdf(-settings.threshold_sd)
    return passage(
        "A global segment was a wave if its time–position correlation, along a profile fitted to the other",
        f"half of the data, exceeded in size that of {1 - false_rate:.0%} of the run's global segments once",
        f"their lags were removed, and if its delays spanned at least {settings.min_span:g} s. Lags were",
        "removed by turning each position's residual from the global mean by a quarter cycle. Each run had",
        f"{settings.n_surrogates} surrogates with circularly shifted residuals, which were judged alike.",
        settings.reference_map and "Each subject's rates of bottom-up and top-down waves were compared.",
        given(
            "speed",
            "Speeds came from regressing peak time on position, corrected for the profile's split-half",
            f"reliability, and assume an axis of {settings.axis_mm:g} mm. Their median has a",
            f"{100 * settings.confidence:g}% bootstrap interval, from resampling subjects and their waves,",
            "stretched on a logarithmic scale by Student's factor for so many subjects.",
        ),
    )


def _waves_of_paper(settings: WavesSettings) -> str:
    return paragraph(
        "A global segment was a wave if its time–position correlation along the profile exceeded in size",
        f"{settings.threshold_sd:g} SD of the pooled correlations along the control directions. Speeds came",
        f"from regressing position on peak time, and assume an axis of {settings.axis_mm:g} mm.",
    )


def _directions(settings: WavesSettings, *, is_power: bool) -> Passage:
    rotated = "the reference map" if settings.reference_map and not is_power else "the profile"
    controls: list[object] = [
        f"{rotated} after a random rotation",
        settings.second_gradient and "the second gradient",
    ]
    controls += [not is_power and "(where positions had coordinates) the front–back and top–bottom axes"]
    return passage(
        f"As control directions we took {series(controls)}.",
        given(
            "averages",
            "The signal was averaged around the global peaks of each direction's waves, as z with a false",
            "discovery rate of 5%.",
        ),
    )


def _maps(settings: WavesSettings, *, is_paper: bool) -> Passage:
    maps: list[object] = [settings.reference_map and "the reference map"]
    maps += [f"the map of {_spaced(name)}" for name in settings.other_maps]
    senses = settings.atlas and series(
        f"{_spaced(sense)} ({len(set(levels.values()))} levels)"
        for sense, levels in settings.hierarchies.items()
    )
    return passage(
        any(maps) and f"The profile was correlated with {series(maps)}.",
        senses and given("hierarchies.tsv", f"Its delays were regressed on the order of the {senses} areas."),
        not is_paper
        and (any(maps) or senses)
        and f"Each test of a map drew {settings.n_spins} random rotations, or permutations if positions had "
        "no coordinates.",
    )


def _bands(*, is_paper: bool) -> str:
    by = "how well each run's own profile matched" if is_paper else "the share of waves beyond chance along"
    return paragraph(
        f"The main band was compared with those that did not overlap it, by {by} the reference map.",
        not is_paper and "It was also compared with each of them by how well the runs' own profiles matched.",
    )


def _below_cortex(settings: WavesSettings, *, is_paper: bool) -> str:
    nuclei = f"The arousal nuclei ({series(map(_spaced, settings.arousal_nuclei))})"
    if is_paper:
        at_peak = series(map(_spaced, settings.peak_nuclei))
        tested = f"{nuclei} were tested at {number(settings.early_lag)} s from the global peak"
        tested += f", and {at_peak} at the peak" if at_peak else ""
    else:
        tested = f"{nuclei} were tested by their mean from {between(settings.early_window, 's')}, once the"
        tested += " global signal was regressed out"
    return paragraph(
        "Subcortical structures were averaged around the waves too.",
        settings.subcortical_atlas
        and f"Deactivated voxels were those whose z at 0 s was below {number(settings.deactivation_z)}.",
        settings.reference_map and f"{tested}, where the data held them.",
    )


def _arousal(settings: WavesSettings, *, is_paper: bool) -> str:
    return paragraph(
        settings.arousal_template
        and "A run's drowsiness was the mean envelope of its spatial correlation with a template of arousal, "
        "and the runs were split into thirds by it.",
        "The rates of waves in each direction" + ", and their ratio," * bool(settings.reference_map),
        "were compared between levels of arousal.",
        "The standard error at a level was that over runs."
        if is_paper
        else "The standard error at a level came from leaving out each subject in turn.",
    )


def _anatomy(settings: WavesSettings) -> str:
    """Return the sentences on parcels, and on the surfaces and maps that are given by name."""
    roles: dict[str, object] = {
        "the reference map": settings.reference_map,
        "a control direction": settings.second_gradient,
    }
    roles |= {"the surface": settings.surfaces, "the atlas of the senses": settings.atlas}
    named = series(
        f"{role} was {_with_source(name)}"
        for role, name in roles.items()
        if isinstance(name, str) and name != "auto"
    )
    atlas = settings.parcellate
    parcels = atlas and (_with_source(atlas) if isinstance(atlas, str) else atlas[0].name)
    return paragraph(
        parcels and f"Series were first averaged within the regions of {parcels}.",
        settings.surfaces == "auto"
        and "Data with the vertices of a standard surface (fsLR 32k or fsaverage5) were placed on it.",
        named and f"{named[0].upper()}{named[1:]}.",
    )


def _with_source(name: str) -> str:
    words = _STANDARD_NAMES.get(name, name.replace("schaefer", "Schaefer-"))
    return f"{words} (from {providers([name])[0].replace('_', '-')})"


def _spaced(name: str) -> str:
    return name.replace("_", " ")


def _departures(settings: WavesSettings, *, is_power: bool) -> Passage:
    return passage(
        settings.detrend_degree and "Trends were removed before filtering.",
        "Segments were judged against their own lag-free surrogates, and not against control directions, "
        "which lack the noise that neighbours in the hierarchy share.",
        "Waves were counted along a profile that was fitted to the other half of the data.",
        given("speed", "Speed came from regressing time on position, and not position on time."),
        "The dip along the profile was also compared with that along each control direction, over subjects.",
        given("map_tests.tsv", "The positions of a map were not taken as independent."),
        is_power
        and settings.reference_map
        and "Bands were compared by their waves, over subjects, where the paper takes the runs' profiles.",
        settings.reference_map
        and given(
            "structures.tsv",
            "Nuclei were tested over subjects and beyond the global signal, where the paper counts waves.",
        ),
        given("arousal.tsv", "Arousal was tested over subjects, where the paper counts runs."),
    )


def _always_different(settings: WavesSettings, *, is_power: bool) -> str:
    """Return the departures that remain under the paper's procedure."""
    return paragraph(
        is_power and settings.line_hz and "Hum was removed by notch filters, and not by fitting sinusoids.",
        is_power
        and settings.reference
        and "The infraslow band was taken before the average reference, which leaves no global signal.",
        "The tests of the mean lag are not in the paper.",
    )
