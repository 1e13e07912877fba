"""The words, unit and meaning of each column that `clean` writes."""

from hypnoflow.study.glossary import Column, Glossary, ResultTable
from hypnoflow.study.shared_terms import SHARED

_COLUMNS = [
    Column("interpolated", "Interpolated channels", "",
           "The bad channels that were rebuilt from their neighbours."),
    Column("head_radius_mm", "Radius of the head", "mm",
           "That of the sphere through the scalp electrodes. The Laplacian falls with its square."),
    Column("dropouts_s", "Dropouts", "s", "The time marked bad because a good channel stood still."),
    Column("n_components", "Components", "", "The number of independent components."),
    Column("n_removed", "Components removed", "",
           "The number of components that were taken out of the signal."),
    Column("removed_variance_share", "Share of variance removed", "",
           "The removed components' share of the variance."),
    Column("marked_share", "Share of time marked", "", "The share of the time that lies in marked spans."),
    Column("blink_s", "Blinks", "s", "The time marked for blinks, and for like movements in waking."),
    Column("amplitude_s", "Huge deflections", "s", "The time marked for its amplitude, or for saturation."),
    Column("muscle_s", "Muscle", "s", "The time marked for bursts of muscle, or for weak cautery."),
    Column("cautery_s", "Cautery", "s", "The time marked for cautery, or for other loud noise."),
    Column("jump_s", "Jumps", "s", "The time marked for jumps."),
    Column("onset_s", "Onset", "s", "Where the span starts, from the start of the file."),
    Column("duration_s", "Duration", "s", "How long the span lasts, with its margins."),
    Column("rule", "Rule", "", "The rule that marked it: blink, amplitude, muscle, cautery or jump."),
    Column("longest_in", "Main channel", "", "The channel in which the artefact lasts longest."),
    Column("n_affected", "Channels affected", "", "The number of good channels that show the artefact."),
    Column("component", "Component", "", "The component's number, from 0."),
    Column("remove", "Removed", "", "Whether the component was taken out of the signal."),
    Column("fit", "Decomposition", "", "A digest of the decomposition, which your own decisions must name."),
    Column("kind", "Kind", "", "Whether the component looks like the eyes, the heart or something else."),
    Column("decided_by", "Decided by", "", "Whether the rule or your table decided."),
    Column("eye_r", "Correlation with the eyes", "r",
           "The component's multiple correlation with the eye channels."),
    Column("heart_r", "Correlation with the heart", "r",
           "The component's largest correlation with an ECG channel."),
    Column("kurtosis", "Kurtosis", "", "How spiky the component's time course is."),
    Column("variance_share", "Share of variance", "", "The component's share of the variance, from 0 to 1."),
    Column("peak_channel", "Strongest channel", "", "The channel in which the component is largest."),
]  # fmt: skip
_TABLES = [
    ResultTable("recordings", "Cleaning of each recording", "recording"),
    ResultTable("components", "Independent components", "recording and component"),
    ResultTable("spans", "Bad spans", "recording and span"),
]  # fmt: skip

GLOSSARY = Glossary(_COLUMNS, _TABLES, shared=SHARED)
