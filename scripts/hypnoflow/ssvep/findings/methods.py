"""The methods of `ssvep`, in words."""

from collections import Counter
from collections.abc import Sequence

from hypnoflow.io.text import parse_number, same_name
from hypnoflow.ssvep.plan.settings import SsvepSettings, TermSettings
from hypnoflow.study.passages import Description, Passage, citing, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, counted, series
from hypnoflow.study.sheet import Recording

_COHEN = "Cohen et al. 2016, eNeuro 3(4), doi 10.1523/ENEURO.0116-16.2016"
_THOMSON = "Thomson 1982, Proceedings of the IEEE 70:1055"
_RETTER = "Retter et al. 2021, Journal of Cognitive Neuroscience 33:2372"
_VINCK = "Vinck et al. 2010, NeuroImage 51:112"
_DRUG, _MODELS = "drug effects", "mixed_models.tsv"


def describe(
    settings: SsvepSettings, procedure: Procedure = "calibrated", rows: Sequence[Recording] = ()
) -> Description:
    """Return the methods for these settings and recordings, with their references."""
    text = passage(
        _preprocessing(settings),
        _spectra(settings),
        _detection(settings),
        settings.terms and _of_terms(settings, settings.terms),
        _effects(settings, rows),
        _predictions(settings),
        _models(settings, procedure, rows),
    )
    departures = passage(
        "The tests for a response" + " and the sums of harmonics" * bool(settings.terms),
        "are not part of the paper.",
        given(
            _MODELS,
            "The false discovery rate was held by the method of Benjamini and Hochberg, where the paper",
            "cites one by resampling.",
        ),
        procedure != "paper" and _departures(settings, rows),
    )
    return Description(text, departures)


def _preprocessing(settings: SsvepSettings) -> Passage:
    tags_hz = sorted(
        {tag_hz for stimulus in settings.stimuli.values() for tag_hz in stimulus.tags_hz.values()}
    )
    steps = [
        settings.resample and f"resampled to {settings.resample:g} Hz",
        settings.reference and "referenced to each site's neighbour",
        f"cut into trials from {between(settings.trial, 's')}",
        settings.line_hz and f"freed of {settings.line_hz:g} Hz by sinusoid fits",
    ]
    n_dropped = settings.outer_sites_dropped if settings.reference else 0
    return passage(
        f"Responses to flicker at {series(f'{tag_hz:g}' for tag_hz in tags_hz)} Hz (the tags) were analysed",
        citing(_COHEN, f"after Cohen et al. (2016). Recordings were {series(steps)}."),
        n_dropped and f"The reference left out {counted(n_dropped, 'site')} at the outer end.",
        "Each trial lost its mean.",
        *(
            f"Trials of the events {series(stimulus.events)} were pooled as '{name}'."
            for name, stimulus in settings.stimuli.items()
            if stimulus.events and len(stimulus.events) > 1
        ),
        settings.max_trials
        and f"To equalise their number, at most {settings.max_trials} trials of each stimulus were kept, by "
        "drawing one from each of that many equal stretches.",
    )


def _spectra(settings: SsvepSettings) -> Passage:
    power, coherence = settings.power, settings.coherence
    bands = series(between(band_hz, "Hz") for band_hz in settings.spontaneous_bands.values())
    return passage(
        citing(_THOMSON, f"Multitaper power (Thomson 1982; NW {power.time_bandwidth:g},"),
        f"{counted(power.n_tapers, 'taper')}) was averaged in dB over trials, and within",
        f"{settings.half_width_hz:g} Hz of each tag (f1) and its double (f2).",
        given(
            "coherence.tsv",
            "So was the magnitude of coherence between each pair of channels, on its own scale",
            f"(NW {coherence.time_bandwidth:g}, {coherence.n_tapers} tapers).",
        ),
        given(
            "SNR",
            f"The signal-to-noise ratio (SNR) was the power (NW {coherence.time_bandwidth:g},",
            f"{coherence.n_tapers} tapers) over a power law fitted from",
            f"{between(settings.noise.band, 'Hz')}, more than {settings.noise.margin_hz:g} Hz away from the",
            "tags and their harmonics.",
        ),
        given(
            "spontaneous activity",
            f"Spontaneous activity was taken from up to {settings.spontaneous_stretches} stretches of a",
            "trial's length before the first flicker, and was subtracted to give the evoked responses.",
            bands and f"Its power was averaged over channels at {bands}.",
        ),
    )


def _detection(settings: SsvepSettings) -> Passage:
    return passage(
        f"A response was sought as the power at f1 and f2 over that of {settings.neighbours.each_side} bins",
        "on each side.",
        given("p_response", "Its phase was tested over trials by Rayleigh's test."),
        "Each recording's mean of that ratio, and the consistency of its phases, were compared with",
        f"{settings.n_surrogates} surrogates in which each trial was turned by a random phase.",
    )


def _of_terms(settings: SsvepSettings, terms: TermSettings) -> Passage:
    has_two_tags = any(len(set(one.tags_hz.values())) > 1 for one in settings.stimuli.values())
    return passage(
        f"The amplitudes of up to {terms.harmonics} harmonics, each less the mean of its neighbouring bins,",
        citing(_RETTER, "were summed (Retter et al. 2021), both for the average and for single trials."),
        has_two_tags
        and terms.intermodulation > 1
        and f"So were intermodulation terms up to order {terms.intermodulation}.",
        (terms.mains_hz or settings.line_hz) and "Terms on a multiple of the mains frequency were left out.",
        has_two_tags
        and "A harmonic that both tags share was left out, and other terms that coincide counted once.",
        "Phase locking was given as inter-trial coherence, and without its bias as pairwise phase",
        citing(_VINCK, "consistency (Vinck et al. 2010)."),
    )


def _effects(settings: SsvepSettings, rows: Sequence[Recording]) -> Passage:
    regions = [
        f"{name.replace('_', ' ')} ({series(channels)})" for name, channels in settings.regions.items()
    ]
    return passage(
        regions and f"Channels were grouped as {series(regions)}.",
        any(stimulus.left or stimulus.right for stimulus in settings.stimuli.values())
        and "A tag was ipsilateral if the left panel showed it, and otherwise contralateral.",
        given(
            "movement",
            "Movement was the mean squared difference between video frames during air puffs, at",
            f"{settings.video.rate_hz:g} frames a second.",
            given(_DRUG, "Its index was that value over the subject's control."),
        ),
        given(
            _DRUG,
            f"Drug effects were the differences of {_drug(settings, rows)} from the control,",
            f"'{settings.control}'.",
            _recoveries(settings, rows) and f"The condition '{settings.recovery}' was compared with both.",
        ),
    )


def _drug(settings: SsvepSettings, rows: Sequence[Recording]) -> str:
    if settings.drug:
        return f"the condition '{settings.drug}'"
    without_drug = {same_name(condition or "") for condition in (settings.control, settings.recovery)}
    others = [row for row in rows if same_name(row.condition) not in without_drug]
    has_doses = all(parse_number(row.labels.get(settings.dose_column, "")) is not None for row in others)
    return "each subject's highest dose" if has_doses else f"the condition '{others[0].condition}'"


def _recoveries(settings: SsvepSettings, rows: Sequence[Recording]) -> int:
    """Return the most blocks of recovery that any subject has."""
    subjects = (row.subject for row in rows if same_name(row.condition) == same_name(settings.recovery or ""))
    return max(Counter(subjects).values(), default=0)


def _predictions(settings: SsvepSettings) -> Passage:
    return passage(
        settings.slow_flicker
        and given(
            "on_off_points.tsv",
            "The On/Off model summed the responses to onsets and offsets of flicker at",
            f"{settings.slow_flicker.frequency_hz:g} Hz, to predict those to stimuli with one tag on every",
            "panel.",
            "Observed power was regressed on predicted power, with a point for each subject, channel,",
            "stimulus and harmonic.",
            given(_DRUG, "This was done in the control, under the drug, and for their difference."),
        ),
        given(
            "snr_model.tsv",
            "The SNR model predicted the drug's effect on coherence from the SNRs of both channels, and",
            "again with the noise or the signal held at its level in the control. Each subject's mean",
            "squared errors of the three predictions were compared by paired t tests.",
        ),
    )


def _models(settings: SsvepSettings, procedure: Procedure, rows: Sequence[Recording]) -> Passage:
    is_by_paper, stimulus = procedure == "paper", settings.stimulus_over_doses
    values = "the values of each stimulus" if is_by_paper else "each subject's mean for each combination"
    over_doses = f"the stimulus '{stimulus}'" if is_by_paper and stimulus else "all ipsilateral stimuli"
    if stimulus and not is_by_paper:
        over_doses += f", and for the stimulus '{stimulus}' alone"
    return passage(
        given(
            _MODELS,
            "Responses were modelled by the location, the harmonic, the side and the drug, as far as these",
            f"varied. Mixed models were fitted to {values} by maximum likelihood, with random intercepts for",
            "each subject and for each subject's level of each factor. A term's χ² was taken without the",
            "terms that contain it.",
            "The direction of a difference was that of the means, and its p that of the model's term."
            if is_by_paper
            else "The direction of a difference was tested on each subject's mean of it.",
        ),
        given("doses.tsv", f"Doses were compared for {over_doses}."),
        is_by_paper and given("contrasts.tsv", "Where two conditions were paired, they got paired t tests."),
        is_by_paper
        and _recoveries(settings, rows) > 1
        and given(_DRUG, "Only each subject's last block of recovery counted."),
    )


def _departures(settings: SsvepSettings, rows: Sequence[Recording]) -> Passage:
    return passage(
        given(
            _MODELS,
            "Terms were tested over subjects on their means, and not by likelihood ratios, since",
            "random intercepts do not let subjects differ in an interaction.",
        ),
        given("on_off.tsv", "The slope of the On/Off model was tested over subjects, and not over points."),
        given(
            _DRUG,
            "Changes from the control got Wilcoxon's test in place of paired t tests.",
            _recoveries(settings, rows) > 1
            and "Blocks of recovery were averaged, where the paper takes the last.",
            "A change of tagged power counted only if the recordings together showed a response.",
        ),
        settings.stimulus_over_doses
        and given("doses.tsv", "The effect of the dose was judged on all ipsilateral stimuli together."),
    )
