"""The figures of `ssvep` in the order of the page."""

from hypnoflow.plot.controls import CONTROLS_CAPTION
from hypnoflow.plot.gallery import Drawing
from hypnoflow.ssvep.figures import examples, group, presence, terms
from hypnoflow.ssvep.figures.results import Results

_MEANS = "Mean ± SEM over subjects"

DRAWINGS: list[Drawing[Results]] = [
    Drawing(
        "tags",
        "Is there a response?",
        "A dot is a recording's stimulus; it is orange if its phase is locked over trials (p < 0.05).",
        presence.at_tags,
    ),
    Drawing("controls", "Controls", CONTROLS_CAPTION, presence.controls),
    Drawing(
        "terms",
        "Harmonics and intermodulation",
        "Harmonics are blue, intermodulation is orange, and terms that are not summed are grey. "
        "Black lines are what noise alone gives.",
        terms.spectrum,
    ),
    Drawing(
        "scalp", "Scalp maps", "Means over subjects, less the noise; a dot is an electrode.", terms.scalp_maps
    ),
    Drawing("traces", "Spontaneous activity", "Before the first flicker.", examples.traces),
    Drawing("responses", "One response", "In time, frequency and space.", examples.responses),
    Drawing(
        "snr", "SNR under each stimulus", "Dotted lines mark every tag and its double.", examples.snr_spectra
    ),
    Drawing("baseline", "Responses without the drug", f"{_MEANS}.", group.baseline),
    Drawing("video", "Frames during a puff", "The two that differ most.", examples.video_frames),
    Drawing("movement", "Movement", f"{_MEANS}; a line is a subject.", group.movement),
    Drawing("spontaneous", "The drug and spontaneous power", f"{_MEANS}.", group.spontaneous),
    Drawing(
        "doses",
        "Power at each dose",
        f"{_MEANS}. The p values are those of the terms of a model of the same stimuli.",
        group.doses,
    ),
    Drawing("power_effect", "The drug and tagged power", f"{_MEANS}.", group.power_effect),
    Drawing(
        "on_off",
        "The On/Off model",
        "Nothing is fitted. Where Off is the negative of On, the model gives no f2.",
        examples.on_off,
    ),
    Drawing(
        "on_off_fit",
        "The On/Off model against the data",
        "A dot is a subject's channel.",
        group.on_off_fit,
    ),
    Drawing("snr_model", "The SNR model", "Dashes are the fitted noise.", examples.snr_model),
    Drawing(
        "coherence_effect",
        "The drug and coherence",
        f"{_MEANS}. Coherence near 1 can hardly change, so the lower row enlarges the ipsilateral responses.",
        group.coherence_effect,
    ),
    Drawing(
        "snr_model_errors", "Errors of the SNR model", f"{_MEANS}; a line is a subject.", group.model_errors
    ),
    Drawing("contrasts", "Contrasts", "A dot is a subject, over channels and shown tags.", group.contrasts),
    Drawing(
        "term_contrasts",
        "Contrasts of the terms",
        "A dot is a subject, over channels and tags.",
        terms.contrasts,
    ),
]
