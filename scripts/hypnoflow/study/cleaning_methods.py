"""The methods text of cleaning."""

from pathlib import Path

from hypnoflow.io.artefact_settings import ArtefactSettings
from hypnoflow.study.cleaning import CleanSettings, IcaSettings
from hypnoflow.study.passages import Description, citing, passage
from hypnoflow.study.prose import paragraph

_MNE = "Gramfort et al. 2013, Frontiers in Neuroscience 7:267"
_FASTICA = "Hyvärinen and Oja 2000, Neural Networks 13:411"
_SPLINES = "Perrin et al. 1989, Electroencephalography and Clinical Neurophysiology 72:184"
_REREFERENCING = {
    "average": "Signals were then re-referenced to the average of the good channels, separately for "
    "electrodes on the scalp and inside the skull.",
    "bipolar": "Signals were then re-referenced to bipolar pairs of neighbouring electrodes.",
    "laplacian": citing(
        _SPLINES,
        "Signals were then re-referenced by a Laplacian: the spherical-spline current source",
        "density on the scalp (Perrin et al. 1989), and elsewhere each contact less the mean",
        "of its neighbours.",
    ),
}


def describe_cleaning(settings: CleanSettings) -> Description:
    """Return the paragraph on a dataset's cleaning."""
    montage = settings.montage
    source = "each recording's electrodes.tsv" if montage == "bids" else f"the montage {montage}"
    source += f" (space {settings.montage_space})" if settings.montage_space else ""
    noisy = f", or whose spread lay {settings.noisy_z or 0:g} robust SDs above the others',"
    text = passage(
        (settings.mixes or bool(montage))
        and citing(_MNE, "Recordings were cleaned with MNE-Python (Gramfort et al. 2013)."),
        montage and f"Electrode positions came from {montage.name if isinstance(montage, Path) else source}.",
        settings.head_radius_mm
        and f"A cap's positions were scaled to a head with a radius of {settings.head_radius_mm:g} mm.",
        settings.mixes and f"Channels that were flat{noisy if settings.noisy_z else ''} were marked bad.",
        settings.mixes
        and settings.dropout
        and f"So were spans in which a channel stood still for {settings.dropout:g} s.",
        settings.ica and citing(_FASTICA, _ica(settings.ica)),
        settings.artefacts and _artefacts(settings.artefacts, after_ica=bool(settings.ica)),
        settings.interpolate
        and citing(
            _SPLINES,
            "Bad scalp channels were interpolated by spherical splines (Perrin et al. 1989), unless "
            f"more than {settings.most_interpolated:.0%} were bad.",
        ),
        settings.reference and _REREFERENCING[settings.reference],
    )
    return Description(text)


def _artefacts(limits: ArtefactSettings, *, after_ica: bool) -> str:
    return paragraph(
        f"Continuous recordings were {'then ' * after_ica}searched for artefacts in steps of 0.5 s, and each "
        f"was left out with a margin of {limits.margin:g} s.",
        limits.amplitude_uv
        and f"A deflection on the scalp counted if it exceeded {limits.amplitude_uv:g} µV and six times its "
        "channel's median amplitude, or if it saturated the amplifier.",
        limits.jump_uv and f"A jump was an isolated step of over {limits.jump_uv:g} µV between two samples.",
        limits.muscle_ratio
        and f"Muscle was broadband activity above 30 Hz of over {limits.muscle_ratio:g} times its lower "
        "quartile in the surrounding minute, so steady muscle tone was kept.",
        limits.cautery_ratio
        and f"Cautery and violent muscle were broadband activity above 30 Hz of over "
        f"{limits.cautery_ratio:g} times the channel's median amplitude.",
        limits.blink_ratio
        and f"A blink was a deflection on the scalp of over {limits.blink_ratio:g} times the surrounding "
        "amplitude, where the spectrum was that of waking.",
        limits.channel_share
        and f"A channel was marked bad instead if it spoilt over {limits.channel_share:.0%} of all stretches "
        "of 10 s while most channels were clean.",
    )


def _ica(ica: IcaSettings) -> str:
    return paragraph(
        f"Up to {ica.n_components} independent components (FastICA; Hyvärinen and Oja 2000) were fitted to "
        f"at most {ica.fit_seconds:g} s of each recording, high-passed at {ica.highpass_hz:g} Hz.",
        ica.eye_r
        and "A component was removed as ocular if it was largest at the eyes, and its multiple correlation "
        f"with the EOG channels at 1–10 Hz was at least {ica.eye_r:g}. Without live EOG, frontopolar "
        "channels stood in, and the component also needed an excess kurtosis of 5.",
        ica.heart_r
        and f"One was removed as cardiac if its correlation with the ECG at 8–16 Hz reached {ica.heart_r:g}.",
        ica.decisions and f"The table {ica.decisions.name} overruled these choices for single components.",
    )
