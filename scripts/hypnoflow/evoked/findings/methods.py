"""The methods of `evoked`, in words: how the trials were made, what was measured, and what was compared."""

from collections.abc import Sequence

from hypnoflow.evoked.findings.departures import departures
from hypnoflow.evoked.findings.methods_of_measures import describe_measures
from hypnoflow.evoked.plan.intensity_series import series_ids
from hypnoflow.evoked.plan.result_names import SINGLE_TRIALS, names_covering
from hypnoflow.evoked.plan.rows import other_than
from hypnoflow.evoked.plan.selection import selection_of
from hypnoflow.evoked.plan.settings import EvokedSettings
from hypnoflow.io.events import SITE_COLUMNS
from hypnoflow.study.passages import Description, Passage, citing, given, passage
from hypnoflow.study.procedure import Procedure
from hypnoflow.study.prose import between, paragraph, series
from hypnoflow.study.sheet import Recording

_ARENA = "Arena et al. 2021, eNeuro 8(4), doi 10.1523/ENEURO.0343-20.2021"
_GRAMFORT = "Gramfort et al. 2013, Frontiers in Neuroscience 7:267"
_JUDGED = {
    "epoch": "over the epoch",
    "baseline": "over the baseline",
    "channel_baselines": "over the baseline of any channel",
}


def describe(
    settings: EvokedSettings, rows: Sequence[Recording] = (), procedure: Procedure = "calibrated"
) -> Description:
    """Return the methods paragraph for these settings, with its references."""
    text = passage(
        citing(
            (_ARENA, _GRAMFORT),
            "Evoked responses were analysed after Arena et al. (2021), with MNE (Gramfort et al. 2013).",
        ),
        _of_preprocessing(settings, rows),
        given(SINGLE_TRIALS, _of_trials(settings, rows)),
        describe_measures(settings, procedure),
        _of_comparisons(settings, rows, procedure),
    )
    return Description(text, departures(settings, rows, procedure))


def _of_preprocessing(settings: EvokedSettings, rows: Sequence[Recording]) -> Passage:
    bridged = "bridged by a spline" if settings.bridge == "spline" else "bridged"
    filters = series(
        [
            settings.artifact_window
            and f"{bridged} over each pulse from {between(settings.artifact_window, 's')}",
            settings.line_hz and f"notch-filtered at {settings.line_hz:g} Hz and its harmonics",
            settings.bandpass
            and f"band-passed from {between(settings.bandpass, 'Hz')} (zero-phase "
            "Butterworth filter of order "
            f"{settings.filter_order})",
            settings.resample and f"resampled to {settings.resample:g} Hz",
        ]
    )
    parts = (selection_of(row, False, settings.conditions).part for row in rows)
    split_by = dict.fromkeys(column.replace("_", " ") for part in parts for column in part)
    conditions = series([f"{name} ({', '.join(labels)})" for name, labels in settings.conditions.items()])
    has_sites = any(row.labels.get(column) for row in rows for column in SITE_COLUMNS)
    drops_contacts = bool(split_by) if settings.drop_stimulated is None else settings.drop_stimulated
    return passage(
        bool(split_by) and f"The trials of a file were analysed apart by {series(list(split_by))}.",
        conditions and f"The markers of the stimuli gave the conditions {conditions}.",
        has_sites and drops_contacts and "Channels that held a stimulated contact were left out.",
        filters and f"The signals were {filters}.",
        given(
            SINGLE_TRIALS,
            f"Recordings were cut into trials from {between(settings.epoch, 's')}.",
            "Any channel that was flat or mostly missing was dropped.",
            settings.noisy_z
            and f"So was any whose baseline was {settings.noisy_z:g} robust SD noisier than the median "
            "channel's, and at least twice as noisy.",
        ),
        settings.reference and "The channels were referenced to their average.",
        settings.baseline and f"The mean from {between(settings.baseline, 's')} was subtracted.",
    )


def _of_trials(settings: EvokedSettings, rows: Sequence[Recording]) -> str:
    return paragraph(
        settings.reject_sd
        and f"Trials whose RMS {_JUDGED[settings.reject_on]} lay {settings.reject_sd:g} SD above the mean "
        "were rejected.",
        settings.reject_sd and settings.reject_on == "epoch" and "So were trials with a brief burst.",
        settings.trials and f"The first {settings.trials} good trials were kept.",
        settings.series_trials
        and series_ids(
            [row for row in other_than(settings.trains, rows) if not row.exclude], settings.intensity_column
        )
        and f"Recordings in a series of intensities kept their first {settings.series_trials} good trials.",
        settings.equalise_trials
        and "Recordings that were compared were then reduced to the same number of trials, within each "
        "subject for paired comparisons, by drawing one trial from each of that many equal stretches.",
    )


def _of_comparisons(settings: EvokedSettings, rows: Sequence[Recording], procedure: Procedure) -> Passage:
    """Say what was compared. The paragraph on statistics names the tests."""
    is_by_paper = procedure == "paper"
    peak = (
        "A region was the peak if the regions differed and its mean was the highest."
        if is_by_paper
        else "Each region was also tested against each of the others, and against their mean."
    )
    return passage(
        is_by_paper
        and given(
            "contrasts.tsv",
            "A paired contrast used only the sessions that held both levels, if a subject had any.",
        ),
        settings.subgroup
        and given(
            "subgroup_contrasts.tsv",
            f"The contrasts of the main measures were repeated within {settings.subgroup.words}.",
        ),
        len(other_than(settings.trains, rows)) < len(rows)
        and given(
            names_covering("whisker control"),
            "Recordings with trains of pulses served only as a positive control for the whisker.",
        ),
        settings.response_test
        and given(
            "response_tests.tsv",
            "The mean responses were contrasted at every channel and sample from "
            f"{between(settings.response_test.window, 's')} that the recordings held, with "
            f"{settings.response_test.n_permutations:,} permutations of the subjects, or all if there were "
            "no more.",
        ),
        settings.pcist.sliding
        and given("pcist_time_tests.tsv", "PCIst was contrasted in each sliding window, without correction."),
        given(
            "condition_tests.tsv",
            given(
                names_covering("HF power"), "High-frequency power was tested against 0 dB in each condition."
            ),
            given(
                names_covering("late HF rise"), "The late rise was timed against the end of phase locking."
            ),
            given(
                names_covering("OFF period"),
                given(
                    names_covering("slow component"),
                    "The end of the OFF period was timed against the slow peak.",
                ),
            ),
            given(names_covering("slow RMS"), "Slow activity was tested against its baseline."),
            given(
                names_covering("whisker control"), "The whisker's RMS and power were tested against theirs."
            ),
            given(
                (*names_covering("connectivity"), "regions.tsv"),
                "The late degree was compared between regions.",
                peak,
                given("contrasts.tsv", "Within a region, two conditions were compared as separate groups."),
            ),
            given(
                "intensity series",
                "The early response, high-frequency power, the OFF period's duration, PCIst and the end of",
                "phase locking were compared between the intensities of a series, and between any two",
                "contrasted conditions that shared them, as far as they were measured.",
                given(
                    "regressions.tsv",
                    "Their means over subjects were fitted against intensity, weighted by "
                    "their standard errors.",
                ),
            ),
        ),
        given(
            "regressions.tsv",
            "Any covariate that the design named was fitted within each condition, with a "
            "point for each subject.",
            given(
                names_covering("OFF period"),
                "Lines were fitted between the measures of the OFF period, the slow component "
                "and phase locking.",
            ),
            given(
                names_covering("connectivity"),
                "PCIst was fitted against the late degree over all "
                f"conditions{'' if is_by_paper else ', and within subjects'}.",
            ),
        ),
    )
