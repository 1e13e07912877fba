"""The table of measures of `ssvep`: its columns, tables, questions and tests."""

from collections.abc import Iterable
from enum import Enum, auto

from hypnoflow.study.glossary import Column, Glossary, Method, ResultTable, Use, used_as
from hypnoflow.study.shared_terms import SHARED


class SsvepUse(Enum):
    """What else `ssvep` does with a column."""

    AVERAGED = auto()
    """Its means over the shown tags of power.tsv are a recording's `f1_<name>` and `f2_<name>`."""
    DEPENDS_ON_TRIALS = auto()
    """The number of trials alone moves it, as it is no plain mean over single trials."""
    DRAWN = auto()
    """The figure of the contrasts shows it."""
    PREDICTION = auto()
    """It is a change of coherence that the SNR model predicts."""
    OF_TERM = auto()
    """It is measured at each harmonic and intermodulation term."""


_PHASE = "f1_phase_consistency"
_SHARED = {column.name: column for column in SHARED.measures}
_COLUMNS = [
    Column("role", "Role", "", "Whether the block is the control, the drug, the recovery or another one.",
           (Use.FACT,)),
    *used_as((Use.FACT, Use.QUALITY), _SHARED["n_trials"], _SHARED["n_channels"]),
    *used_as(Use.FACT, _SHARED["sfreq_hz"]),
    Column("frame_difference", "Frame difference", "grey levels²",
           "The mean squared change from one video frame to the next.", (Use.FACT,)),
    *used_as(
        Use.COMPARED,
        Column("f1_power_db", "Power at f1", "dB", "The mean power at the shown tags, in dB of µV²/Hz.",
               (Use.HEADLINE, SsvepUse.DRAWN)),
        Column("f1_snr_neighbours_db", "Response at f1", "dB",
               "The mean power at the shown tags, over that of the neighbouring frequencies.",
               (Use.HEADLINE, Use.QUALITY, Use.CONTROLLED, SsvepUse.DRAWN, SsvepUse.DEPENDS_ON_TRIALS)),
        Column("f2_snr_neighbours_db", "Response at f2", "dB",
               "The mean power at twice the shown tags, over that of the neighbouring frequencies.",
               (Use.CONTROLLED, SsvepUse.DRAWN, SsvepUse.DEPENDS_ON_TRIALS)),
        Column("f2_power_db", "Power at f2", "dB", "The mean power at twice the shown tags, in dB of µV²/Hz.",
               (Use.HEADLINE, SsvepUse.DRAWN)),
        Column("f1_snr_db", "Signal-to-noise ratio at f1", "dB",
               "The mean power at the shown tags, over a power law fitted to the background."),
        Column("f2_snr_db", "Signal-to-noise ratio at f2", "dB",
               "The mean power at twice the shown tags, over a power law fitted to the background."),
        Column("spontaneous_<band>_db", "Spontaneous power, <band>", "dB",
               "The power in that band before the first flicker."),
        Column("movement_index", "Movement index", "",
               "The video's frame difference over that in the subject's control.",
               (Use.HEADLINE, SsvepUse.DRAWN)),
    ),
    *used_as(
        Use.CONTROLLED,
        Column("f1_phase_consistency", "Phase consistency at f1", "",
               "How alike the trials' phases are at the shown tags."),
        Column("f2_phase_consistency", "Phase consistency at f2", "",
               "How alike the trials' phases are at twice the shown tags."),
    ),
    *used_as(
        (Use.FACT, Use.QUALITY),
        Column("f1_p", "p of the response at f1", "",
               "The p of the phase consistency at f1, against trials with rotated phases."),
        Column("f2_p", "p of the response at f2", "",
               "The p of the phase consistency at f2, against trials with rotated phases."),
    ),
    *used_as(
        Use.FURTHER,
        Column("summed_harmonics_uv", "Summed harmonics", "µV",
               "The mean of `summed_uv` over the channels and tags.", (SsvepUse.DEPENDS_ON_TRIALS,)),
        Column("summed_harmonics_trials_uv", "Summed harmonics, single trials", "µV",
               "The same of `summed_trials_uv`."),
        Column("intermodulation_uv", "Summed intermodulation", "µV",
               "The mean over channels of the summed intermodulation.", (SsvepUse.DEPENDS_ON_TRIALS,)),
        Column("f1_ppc", "Pairwise phase consistency at f1", "", "The `ppc` at the tag itself."),
    ),
    Column("stimulus", "Stimulus", "", "The stimulus, as the settings name it."),
    Column("tag_hz", "Flicker rate", "Hz", "The frequency that tags the stimulus."),
    Column("harmonic", "Harmonic", "", "1 is the flicker rate itself (f1), and 2 is its double (f2)."),
    Column("side", "Side", "",
           "Whether the tag was shown on the probe's side (ipsi) or opposite it (contra)."),
    Column("shown", "Shown", "", "Whether this stimulus flickers at that rate."),
    Column("snr_neighbours_db", "SNR over neighbours", "dB",
           "The power at the tag over that of the bins beside it.", (SsvepUse.AVERAGED,)),
    Column("terms.kind", "Kind", "",
           "Whether the term is a harmonic of one tag, or an intermodulation of two."),
    Column("term_sums.kind", "Kind", "", "Whether harmonics or intermodulation terms are summed."),
    Column("scalp.kind", "Kind", "", "Whether harmonics or intermodulation terms are summed."),
    Column("terms.term", "Term", "Hz", "The multiples of the tags that give the frequency."),
    Column("order", "Order", "",
           "The number of the harmonic, or the sum of the multiples without their signs."),
    *used_as(
        SsvepUse.OF_TERM,
        Column("amplitude_uv", "Amplitude", "µV",
               "The amplitude of the trials' average at the term, from zero to peak."),
        Column("noise_uv", "Noise", "µV", "The mean amplitude of the neighbouring bins."),
        Column("response_uv", "Response", "µV", "The amplitude less the noise."),
        Column("trial_response_uv", "Response in single trials", "µV",
               "The same in each trial, averaged over the trials."),
        Column("itc", "Inter-trial coherence", "", "How alike the trials' phases are, from 0 to 1."),
        Column("itc_chance", "Inter-trial coherence by chance", "",
               "What random phases give with this number of trials."),
        Column("ppc", "Pairwise phase consistency", "",
               "The mean cosine between two trials' phases, which is 0 by chance."),
        Column("p_response", "p of the response", "",
               "The p of Rayleigh's test of the trials' phases at the tag."),
    ),
    Column("left_out", "Not summed because", "", "Why the term is left out of the sums."),
    Column("n_terms", "Terms", "", "The number of terms in the sum."),
    Column("summed_uv", "Summed response", "µV", "The sum of `response_uv` over the terms."),
    Column("summed_trials_uv", "Summed response, single trials", "µV",
           "The sum of `trial_response_uv` over the terms."),
    Column("scalp.x_mm", "Position to the right", "mm", "The electrode's place on the map."),
    Column("scalp.y_mm", "Position to the front", "mm", "The electrode's place on the map."),
    Column("on_scalp", "On the scalp", "", "Whether the electrodes form a cap, and not a flat grid."),
    Column("power_db", "Power", "dB", "The multitaper power at the tag, in dB of µV²/Hz.",
           (SsvepUse.AVERAGED,)),
    Column("snr_db", "Signal-to-noise ratio", "dB", "The signal's power over the noise floor.",
           (SsvepUse.AVERAGED,)),
    Column("evoked_db", "Evoked power", "dB", "The power less the spontaneous power."),
    Column("trial_sd_db", "SD over trials", "dB", "How much the power varies from trial to trial."),
    Column("signal_db", "Signal", "dB", "The power at the tag, with the tapers that coherence uses."),
    Column("noise_db", "Noise floor", "dB", "A power law fitted to the spectrum between the tags."),
    Column("predicted_db", "Predicted power", "dB",
           "The power that the On/Off model predicts from the slow flicker."),
    Column("effect_db", "Change of power", "dB", "The power less that in the subject's control."),
    Column("predicted_effect_db", "Predicted change of power", "dB", "That change by the On/Off model."),
    Column("power", "Power", "dB", "As a measure of a test, the power at the tags.", backed_by=_PHASE),
    Column("snr_model", "Mean squared error", "",
           "As a measure of a test, the error of a prediction by the SNR model.", backed_by=_PHASE),
    Column("coherence.first", "First channel", "", "One channel of the pair."),
    Column("coherence.second", "Second channel", "", "The other channel of the pair."),
    Column("coherence", "Coherence", "", "The coherence of the pair at the tag, from 0 to 1.",
           backed_by=_PHASE),
    Column("evoked", "Evoked coherence", "", "The coherence less the spontaneous coherence."),
    Column("effect", "Change of coherence", "", "The coherence less that in the subject's control."),
    Column("predicted", "Predicted coherence", "",
           "The coherence that the two signal-to-noise ratios predict."),
    Column("predicted_effect", "Predicted change of coherence", "", "That change by the SNR model.",
           (SsvepUse.PREDICTION,)),
    Column("fixed_noise_effect", "Prediction with the control's noise", "",
           "The change if only the signal had changed.", (SsvepUse.PREDICTION,)),
    Column("fixed_signal_effect", "Prediction with the control's signal", "",
           "The change if only the noise had changed.", (SsvepUse.PREDICTION,)),
    Column("snr_model.predicted_effect", "Error of the SNR model", "",
           "The mean squared error of its prediction."),
    Column("snr_model.fixed_noise_effect", "Error with the control's noise", "",
           "The same if only the signal had changed."),
    Column("snr_model.fixed_signal_effect", "Error with the control's signal", "",
           "The same if only the noise had changed."),
    Column("location", "Location", "", "The channel or the region."),
    Column("of", "Quantity", "", "Whether the row is about power or coherence."),
    Column("model", "Model", "", "The model of the baseline, of the drug, or of its doses."),
    Column("term", "Term", "", "The factor or interaction that is tested."),
    Column("mixed_models.estimate", "χ²", "",
           "The likelihood ratio of the mixed models with and without the term."),
    Column("mixed_models.p", "p", "", "The p that holds the false discovery rate over the model's terms."),
    Column("stimulus_dose_model.estimate", "χ²", "",
           "The likelihood ratio of the mixed models with and without the term."),
    Column("stimulus_dose_model.p", "p", "", "The p that holds the false discovery rate over the terms."),
    Column("tests.chi2", "χ²", "", "The likelihood ratio of the model's term, where that is the row's test."),
    Column("p_uncorrected", "p, uncorrected", "",
           "The same as `p_own`: the p before the false discovery rate is held over the terms."),
    Column("df_effect", "Degrees of freedom, effect", "",
           "The degrees of freedom of the F test's numerator."),
    Column("fit", "Fit", "",
           "Whether the line is fitted in the control, under the drug, or to their difference."),
    Column("on_off.n", "Points", "", "The number of points that the line is fitted to."),
    Column("on_off.estimate", "Slope", "dB per dB", "The slope of observed on predicted power."),
    Column("slope_low", "Slope, from", "dB per dB", "The lower end of the slope's interval."),
    Column("slope_high", "Slope, to", "dB per dB", "The upper end of the slope's interval."),
    Column("on_off.intercept", "Intercept", "dB", "The observed power where the predicted one is 0."),
    Column("intercept_low", "Intercept, from", "dB", "The lower end of the intercept's interval."),
    Column("intercept_high", "Intercept, to", "dB", "The upper end of the intercept's interval."),
    Column("on_off_points.x", "Predicted power", "dB", "The power, or its change, by the On/Off model."),
    Column("on_off_points.y", "Observed power", "dB", "The power, or its change, that was measured."),
]  # fmt: skip
_OF_MODELS = "measure model term n estimate df p_uncorrected p summary reason f df_effect df_error p_paper"
# The first three list what a block gives. Its labels stand before that, and its changes follow.
_TABLES = [
    ResultTable("power", "Power at the tags", "block, stimulus, channel, tag and harmonic",
                "channel stimulus tag_hz harmonic side shown snr_neighbours_db p_response power_db snr_db "
                "evoked_db trial_sd_db signal_db noise_db predicted_db n_trials"),
    ResultTable("coherence", "Coherence at the tags", "block, stimulus, pair of channels, tag and harmonic",
                "first second stimulus tag_hz harmonic side shown coherence evoked"),
    ResultTable("terms", "Harmonics and intermodulation", "block, stimulus, term and channel",
                "channel stimulus kind term tag_hz order frequency_hz n_trials amplitude_uv noise_uv "
                "response_uv trial_response_uv itc itc_chance ppc p_response left_out"),
    ResultTable("term_sums", "Summed terms", "block, stimulus, channel and tag, or intermodulation"),
    ResultTable("scalp", "Values at the electrodes", "condition, tag and electrode"),
    ResultTable("tests", "Tests", "measure and question",
                "measure question n estimate summary test statistic p smallest_p reason ci_low ci_high "
                "p_paper chi2"),
    ResultTable("mixed_models", "Mixed models", "measure, model and term", _OF_MODELS),
    ResultTable("on_off", "Fits of the On/Off model", "fitted line",
                "fit n estimate slope_low slope_high intercept intercept_low intercept_high r2 p reason "
                "ci_low ci_high p_paper", backed_by=_PHASE),
    ResultTable("on_off_points", "Points of the On/Off model",
                "fit, subject, channel, stimulus and harmonic"),
    ResultTable("snr_model", "Errors of the SNR model", "subject"),
    ResultTable("means", "Means by location", "location, harmonic, side and measure"),
    ResultTable("overall_means", "Mean movement, and mean errors of the SNR model", "role and measure"),
    ResultTable("doses", "Means by dose", "region, harmonic and dose"),
    ResultTable("stimulus_doses", "Means by dose, for one stimulus", "region, harmonic and dose"),
    ResultTable("stimulus_dose_model", "Mixed model of the doses, for one stimulus", "term", _OF_MODELS),
    ResultTable("spontaneous_effect", "Change of the spontaneous spectrum", "frequency"),
]  # fmt: skip
# A question of tests.tsv follows the words of its measure, and has that measure's unit.
_QUESTIONS = [
    Column("f1_less_f2", "f1 minus f2"),
    Column("ipsi_less_contra", "ipsilateral minus contralateral"),
    Column("outer_less_inner", "{outer} minus {inner}"),
    Column("drug", "drug minus control"),
    Column("recovery", "recovery minus control"),
    Column("recovery_less_drug", "recovery minus drug"),
    Column("drug_f1", "drug minus control at f1"),
    Column("drug_f1_inner_less_outer", "the drug's effect at f1, {inner} minus {outer}"),
    Column("drug_f2_ipsi_outer", "drug minus control at f2, ipsilateral and {outer}"),
    Column("fixed_signal_less_fixed_noise", "with the control's signal minus with the control's noise"),
    Column("fixed_signal_less_predicted", "with the control's signal minus the whole SNR model"),
    Column("fixed_noise_less_predicted", "with the control's noise minus the whole SNR model"),
    Column("mixed_models.baseline", "effect of {term}, over the spontaneous level", "χ²"),
    Column("mixed_models.drug", "effect of {term}, in the control and under the drug", "χ²"),
    Column("mixed_models.doses", "effect of {term}, over all doses", "χ²"),
    Column("on_off.control", "Slope of observed on predicted power, in the control", "dB per dB"),
    Column("on_off.drug", "Slope of observed on predicted power, under the drug", "dB per dB"),
    Column("on_off.effect", "Slope of the observed on the predicted effect of the drug", "dB per dB"),
]  # fmt: skip
_METHODS = [
    Method("test", "paired t", "paired t", "The paired t tests were two-sided"),
    Method("test", "likelihood ratio", "likelihood ratio",
           "Terms of the mixed models were tested by the likelihood ratio of the models with and without "
           "them"),
    Method("test", "repeated-measures F", "repeated-measures F",
           "Factors and their interactions were tested by a repeated-measures F, whose degrees of freedom "
           "were corrected as Greenhouse and Geisser (1959) describe",
           "Greenhouse and Geisser 1959, Psychometrika 24:95"),
    Method("control", "false discovery rate", "adjusted",
           "A model's term counted only if it stayed significant with the false discovery rate held over "
           "that model's terms"),
]  # fmt: skip

MEASURES = Glossary(_COLUMNS, _TABLES, _QUESTIONS, SHARED, _METHODS)


def compared_measures(bands: Iterable[str]) -> list[str]:
    """Return the measures in the order of recordings.tsv, which begins with those that have surrogates."""
    controlled = MEASURES.names(Use.CONTROLLED)
    return sorted(MEASURES.names(Use.COMPARED, band=bands), key=lambda name: name not in controlled)
