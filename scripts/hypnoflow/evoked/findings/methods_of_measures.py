"""What `evoked` measures in each recording, in the words of the methods."""

from hypnoflow.evoked.plan.pcist_settings import PcistSettings
from hypnoflow.evoked.plan.result_names import names_covering
from hypnoflow.evoked.plan.settings import EvokedSettings, IspcSettings
from hypnoflow.study.passages import Passage, citing, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, paragraph, series

_COMOLATTI = "Comolatti et al. 2019, Brain Stimulation 12:1280"
_LEHMANN = "Lehmann and Skrandies 1980, Electroencephalography and Clinical Neurophysiology 48:609"
_OF_BOOTSTRAP = (
    "Each surrogate resampled the trials and gave the extreme of its baseline, for each frequency and "
    "channel. Relative powers were averaged as ratios."
)


def describe_measures(settings: EvokedSettings, procedure: Procedure) -> Passage:
    """Return a sentence on each measure, which falls away if no recording gave it."""
    return passage(
        _if_measured("spectrum", _of_spectrum(settings)),
        _of_amplitudes(settings),
        _of_field(settings),
        _if_measured("power", _of_wavelets(settings, procedure), _of_power(settings), _of_locking(settings)),
        settings.ispc and _if_measured("connectivity", _of_degree(settings.ispc, procedure)),
        _if_measured("PCIst", _of_pcist(settings.pcist)),
        _if_measured("whisker control", _of_whisker(settings)),
        "A measure of single channels was averaged over the channels that had it.",
        procedure == "calibrated" and _of_controls(settings),
    )


def _if_measured(result: str, *parts: object) -> Passage:
    return given(names_covering(result), *parts)


def _of_spectrum(settings: EvokedSettings) -> str:
    spectrum = settings.spectrum
    source = f"of {spectrum.pair[0]} less {spectrum.pair[1]}" if spectrum.pair else "over channels"
    return paragraph(
        f"The spectral exponent was the log–log slope from {between(spectrum.fit_band, 'Hz')} of the mean",
        f"spectrum {source}, from {between(spectrum.window, 's')}, with "
        f"{'a Hann' if spectrum.taper else 'no'} taper.",
    )


def _of_amplitudes(settings: EvokedSettings) -> Passage:
    amplitude = settings.amplitude
    return passage(
        _if_measured(
            "early response",
            "The early response was the RMS of the mean response from "
            f"{between(amplitude.early_window, 's')}.",
        ),
        _if_measured(
            "slow component",
            f"The slow component lay below {amplitude.slow_hz:g} Hz, and its largest "
            "deflection was sought from",
            f"{between(amplitude.slow_peak_window, 's')}.",
        ),
        _if_measured(
            "slow RMS",
            f"Slow activity was its RMS in single trials from {between(amplitude.slow_window, 's')}, with a",
            f"baseline within {between(amplitude.slow_baseline, 's')}.",
        ),
        _if_measured(
            "similarity of halves",
            f"Mean responses from {between(amplitude.similarity_window, 's')} were correlated between the",
            "earlier and the later half of the trials.",
            given("session_similarity.tsv", "They were also correlated between sessions."),
        ),
    )


def _of_field(settings: EvokedSettings) -> Passage:
    local = series(settings.field.local or ())
    peaks = series(f"{name} ({between(peak.window, 's')})" for name, peak in settings.peaks.items())
    return passage(
        _if_measured(
            "mean field power",
            citing(
                _LEHMANN,
                "The global mean field power (Lehmann and Skrandies 1980) was the standard deviation of",
                f"the mean response over channels, averaged from {between(settings.field.window, 's')}.",
            ),
            local
            and _if_measured(
                "local mean field power and peaks",
                f"The local mean field power was the RMS of {local} about the mean of all channels.",
            ),
        ),
        peaks and f"Peaks were the largest turning points of the mean response in these windows: {peaks}.",
    )


def _of_wavelets(settings: EvokedSettings, procedure: Procedure) -> str:
    wavelets = settings.wavelets
    return paragraph(
        f"Power and phase came from Morlet wavelets of {wavelets.cycles:g} cycles, from",
        f"{between(wavelets.frequencies, 'Hz')}, against a baseline of {between(wavelets.baseline, 's')}.",
        "A wavelet was used only where three standard deviations of it lay inside the trial.",
        wavelets.time_step is not None
        and f"Where the samples lay closer, it was evaluated at steps of up to {wavelets.time_step:g} s.",
        "Power and inter-trial phase clustering (ITPC) were masked by "
        f"{wavelets.n_surrogates} surrogates, at",
        f"α = {settings.power.alpha:g} and {settings.itpc.alpha:g}.",
        procedure == "paper" and _OF_BOOTSTRAP,
    )


def _of_power(settings: EvokedSettings) -> Passage:
    power, wavelets = settings.power, settings.wavelets
    return passage(
        _if_measured(
            "HF power",
            f"High-frequency power ({between(power.hf_band, 'Hz')}) was averaged from "
            f"{between(power.hf_window, 's')}.",
        ),
        _if_measured(
            "OFF period", f"An OFF period was a significant fall of it from {between(power.off_window, 's')}."
        ),
        _if_measured("late HF rise", f"A late rise of it was sought from {between(power.late_window, 's')}."),
        _if_measured(
            "low-frequency power peak",
            f"The peak of low-frequency power ({between(wavelets.low_band, 'Hz')}) was sought from",
            f"{between(wavelets.low_peak_window, 's')}.",
            _if_measured("low-frequency ITPC peak", "So was that of ITPC."),
        ),
    )


def _of_locking(settings: EvokedSettings) -> Passage:
    itpc = settings.itpc
    bands = series(
        f"{name.replace('_', ' ')} ({between(band, 'Hz')})" for name, band in settings.wavelets.bands.items()
    )
    return passage(
        _if_measured(
            "ITPC drop time",
            f"Phase locking ended with the last significant ITPC from {between(itpc.band, 'Hz')} and",
            f"{between(itpc.drop_window, 's')}, or at 0 s if there was none.",
        ),
        bands
        and f"Power from {between(settings.power.band_window, 's')} and the end of phase locking were also "
        f"measured in each of these bands that the trials allowed: {bands}.",
    )


def _of_degree(ispc: IspcSettings, procedure: Procedure) -> str:
    if procedure == "calibrated":
        rule = paragraph(
            "Two channels were connected if their lagged inter-site phase clustering from "
            f"{between(ispc.band, 'Hz')}",
            f"rose above its baseline, at a two-sided α = {ispc.alpha:g}. Each pair was "
            "tested once, by swapping",
            "response and baseline within trials.",
        )
    else:
        rule = paragraph(
            f"Changes of inter-site phase clustering were masked point by point at α = {ispc.alpha:g}, and",
            "where a Gaussian v-test found volume conduction. Two channels were connected "
            "if their mean change",
            f"from {between(ispc.band, 'Hz')} was above 0.",
        )
    return paragraph(
        rule,
        "A channel's degree was the share of the others with which it was connected, early",
        f"({between(ispc.early_window, 's')}) and late ({between(ispc.late_window, 's')}).",
        procedure == "calibrated" and "For comparison, the degree was also found by the paper's rule.",
    )


def _of_pcist(pcist: PcistSettings) -> Passage:
    sliding, calibration = pcist.sliding, pcist.calibration
    return passage(
        citing(_COMOLATTI, f"PCIst (Comolatti et al. 2019) compared {between(pcist.response, 's')}"),
        f"with {between(pcist.baseline, 's')}, with k = {pcist.k:g}, {pcist.n_steps} thresholds,",
        f"components up to {pcist.max_var:g}% of the variance, and SNR above {pcist.min_snr:g}.",
        f"Its full window ran from {between(pcist.full_response, 's')}.",
        sliding
        and given(
            "pcist_time.tsv",
            f"It was followed from {between(sliding.span, 's')} in windows of "
            f"{sliding.width:g} s, which slid by",
            f"{sliding.step:g} s.",
        ),
        calibration
        and _if_measured(
            "calibration of min_snr",
            f"The least SNR at which {calibration.n_surrogates} stimulus-free surrogates had "
            "a median PCIst of 0",
            "was reported for each recording, and not applied.",
        ),
    )


def _of_whisker(settings: EvokedSettings) -> str:
    whisker = settings.whisker
    return paragraph(
        settings.whisker_channel
        and "Whisker movement was the RMS of its angle, and its power from "
        f"{between(whisker.band, 'Hz')}, in the "
        f"{whisker.response_duration:g} s after the stimulus ended. In each recording that RMS was tested "
        f"against that from {between(whisker.rms_baseline, 's')}, by Wilcoxon's test over "
        f"{f'the first {whisker.trials}' if whisker.trials else 'all'} kept trials."
    )


def _of_controls(settings: EvokedSettings) -> Passage:
    return passage(
        _if_measured(
            "sham responses",
            "In each recording, PCIst, the amplitudes and field power were tested against "
            f"{settings.pcist.n_shams}",
            "shams, made by flipping the signs of the trials' residuals.",
        ),
        _if_measured(
            "HF power", "The change of high-frequency power was tested by flipping its sign in each trial."
        ),
        _if_measured(
            "ITPC drop time", "The peak of ITPC was tested by turning each trial by a random phase."
        ),
    )
