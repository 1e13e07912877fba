"""The `evoked:` block. Defaults are the paper's; each step is given only its own part."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hypnoflow.core.settings import (
    SHORT,
    Band,
    Count,
    Duration,
    Frequency,
    OneOrFew,
    OneOrMore,
    Positive,
    Probability,
    Settings,
    Several,
    Whole,
    Window,
    limit_implied,
)
from hypnoflow.evoked.plan.pcist_settings import PcistSettings, ShamSettings
from hypnoflow.evoked.plan.rows import Rows
from hypnoflow.io.events import SITE_COLUMNS
from hypnoflow.io.text import MISSING, same_name
from hypnoflow.study.contrasts import Column, IntervalSettings, PermutationSettings

BandName = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]*$")]
PeakName = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9]*$")]


def _are_distinct(conditions: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    if len({same_name(name) for name in conditions} - {"", MISSING}) < len(conditions):
        raise ValueError("each condition needs a name of its own, which differs by more than its case")
    owners: dict[str, str] = {}
    for name, labels in conditions.items():
        for label in labels:
            if owners.setdefault(label, name) != name:
                raise ValueError(f"the event '{label}' stands in two conditions")
    return conditions


def _false_as_such(value: object) -> object:
    """A config's `false` arrives as text, which would pass for a label."""
    return False if isinstance(value, str) and value.casefold() == "false" else value


class SplitSettings(Settings):
    by: OneOrMore[Column] | None = SITE_COLUMNS
    """The column, or columns, of the events table whose values split a file's trials into recordings of
    their own. `null` pools the trials, with a notice."""


class PreprocessSettings(Settings):
    event: OneOrMore[str] | None = None
    """The label, or labels, of the stimulus. Not needed if the recordings have only one."""
    conditions: Annotated[dict[str, OneOrMore[str]], SHORT, AfterValidator(_are_distinct)] = {}
    """In place of `event`: conditions, each with the labels or marker codes of its stimuli, such as
    `{standard: 1, deviant: [2, 3]}`. Each becomes a recording of its own, and contrasts can name it."""
    drop_stimulated: bool | None = None
    """Leave out the channels that a recording's site names, such as E1 and E2 for `E1-E2`. By default they
    are left out of files that `by` splits, and kept with a notice in other files."""
    pulse_events: Annotated[OneOrMore[str] | Literal[False] | None, BeforeValidator(_false_as_such)] = None
    """The labels of further events that leave a stimulus artefact, or `false` if none does. By default
    every label does."""
    preprocess_averages: bool = True
    """Whether a file that holds an average is bridged, filtered, resampled, referenced and rid of its
    baseline, as trials are. If not, it gets only those of these steps that the config itself sets."""
    noisy_z: Positive | None = 5.0
    """A channel is dropped if its log SD in the baseline is this many robust SDs above the median channel's,
    and at least twice as large."""
    line_hz: Frequency | None = None
    """Mains frequency to notch out, with its harmonics."""
    notch_width_hz: Annotated[float, Field(ge=0.001)] = 1.0
    """Width of each notch."""
    reference: Literal["average"] | None = "average"
    """`average`, or `null` to keep the recording's reference."""
    artifact_window: Window | None = (0.0, 0.005)
    """Time after each stimulus to bridge, before filtering."""
    bridge: Literal["bounded", "spline"] = "bounded"
    """`bounded` is a spline where that stays between its two ends, and a straight line elsewhere. `spline` is
    the paper's, through the nearest samples, however far it swings."""
    bandpass: Band | None = (0.5, 80.0)
    """Edges of the zero-phase Butterworth filter."""
    filter_order: Annotated[int, Field(ge=1, le=10)] = 3
    """Order of that filter, in each direction."""
    resample: Frequency | None = 500.0
    """The rate to go down to; never up."""
    epoch: Window = (-5.0, 5.0)
    """Extent of a trial. It may be no longer than the gap between stimuli."""
    baseline: Window | None = (-1.0, 0.0)
    """The window whose mean is subtracted from each trial, and in which noisy channels are found."""
    reject_sd: Positive | None = 3.0
    """A trial is rejected if its RMS is this many SDs above the mean over trials; `null` rejects none."""
    reject_on: Literal["epoch", "baseline", "channel_baselines"] = "epoch"
    """`epoch` judges the whole trial, and also seeks brief bursts. `baseline` judges the baseline of all
    channels together. `channel_baselines`, which the paper's procedure uses, judges that of each."""
    burst_z: Positive = 5.0
    """A burst's log RMS is this many robust SDs above the median trial's peak, and at least twice as
    large."""
    burst_width: Duration = 0.2
    """Length of the sliding window in which bursts are sought."""
    trials: Several | None = 90
    """How many good trials to keep, from the start; `null` keeps all."""
    series_trials: Several | None = 56
    """The same for each recording of an intensity series."""
    min_trials: Several = 5
    """A recording with fewer good trials is excluded."""
    whisker_channel: str | None = None
    """A channel of type `misc` with the whisker's angle, for the movement control."""

    @property
    def stimuli(self) -> tuple[str, ...]:
        """The labels of the stimuli of all conditions. Without any, a recording's only label is taken."""
        return tuple(label for labels in self.conditions.values() for label in labels) or self.event or ()


class EqualisingSettings(Settings):
    equalise_trials: bool = False
    """Give the recordings of each contrast as many trials as the one with the fewest has after rejection:
    within each subject if the contrast is paired, and otherwise over all. The trials that stay are spread
    over the recording."""


class SpectrumSettings(Settings):
    """The spontaneous spectrum, before each stimulus."""

    pair: tuple[str, str] | None = None
    """Two channels whose difference is analysed; `null` averages the spectra of all channels."""
    window: Window = (-5.0, -1.0)
    """The stretch of each trial."""
    fit_band: Band = (20.0, 40.0)
    """The band whose log-log slope is the spectral exponent."""
    taper: bool = False
    """Apply a Hann taper. Without one, as in the paper, leakage flattens slopes steeper than −2."""


class AmplitudeSettings(Settings):
    """The early response and the slow component."""

    early_window: Window = (0.006, 0.05)
    """Where the RMS of the mean response is taken."""
    slow_hz: Positive = 4.0
    """The slow component lies below this."""
    slow_order: Annotated[int, Field(ge=1, le=10)] = 3
    """Order of its Butterworth low-pass."""
    slow_peak_window: Window = (0.0, 0.6)
    """Where its largest absolute peak is sought."""
    slow_window: Window = (0.0, 0.3)
    """Where its single-trial RMS is taken."""
    slow_baseline: Window = (-2.0, 0.0)
    """The window that this RMS is compared with."""
    similarity_window: Window = (0.0, 0.6)
    """Where mean responses are correlated between halves of a recording and between sessions."""


class FieldSettings(Settings):
    """Global and local mean field power."""

    window: Window = (0.01, 0.3)
    """Where it is averaged, and where its largest value is sought."""
    local: OneOrMore[str] | None = None
    """The channels of the local mean field power, such as those under the coil. The peaks of their mean are
    measured too."""


class PeakSettings(Settings):
    window: Window
    """Where the peak is sought."""
    polarity: Literal["positive", "negative", "either"] = "either"
    """Whether it is the highest crest, the lowest trough, or whichever lies farthest from 0."""
    flank: Annotated[float, Field(ge=0)] = 0.005
    """No sample this near to the peak, on either side, may exceed it."""


class WaveletSettings(Settings):
    """The Morlet transform behind power, ITPC and ISPC."""

    frequencies: Band = (1.0, 40.0)
    """Lowest and highest frequency."""
    step_hz: Positive = 1.0
    """Their spacing. It may give up to 10,000 frequencies."""
    cycles: Annotated[Positive, Field(le=1_000)] = 3.0
    """Cycles in each wavelet. At the lowest frequency they may last up to 10,000 s."""
    time_step: Duration | None = 0.004
    """Power and phase are taken at every nth sample, at most this far apart, and at least six times in a
    cycle of the highest frequency. `null` takes every sample, as the paper's procedure does."""
    baseline: Window = (-0.5, -0.2)
    """What power, ITPC and ISPC are compared with."""
    n_surrogates: Annotated[Count, Field(ge=100)] = 500
    """Draws behind each significance mask."""
    bands: Annotated[dict[BandName, Band], SHORT] = {
        "delta": (1.0, 4.0),
        "theta": (5.0, 7.0),
        "alpha": (8.0, 14.0),
        "beta": (15.0, 25.0),
        "gamma": (26.0, 40.0),
    }
    """Bands for which power, drop time and degree are given too."""
    low_band: Band = (1.0, 4.0)
    """The band whose peaks of power and ITPC are timed."""
    low_peak_window: Window = (0.0, 0.6)
    """Where those peaks are sought."""

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        low_hz, high_hz = self.frequencies
        of_range = f"frequencies from {low_hz:g} to {high_hz:g} Hz"
        limit_implied("step_hz", (high_hz - low_hz) // self.step_hz + 1, of_range)
        limit_implied("frequencies", self.cycles // low_hz, f"seconds for {self.cycles:g} cycles")
        return self


class PowerSettings(Settings):
    """Power against baseline, and OFF periods."""

    alpha: Probability = 0.05
    """Level of the two-sided mask. Under the paper's procedure, each of its two thresholds has this level."""
    band_window: Window = (0.0, 0.5)
    """Where the power of each band is averaged."""
    hf_band: Band = (20.0, 40.0)
    """The high-frequency (HF) band."""
    hf_window: Window = (0.08, 0.18)
    """Where HF power is averaged."""
    off_window: Window = (0.0, 0.3)
    """Where the OFF period is sought."""
    late_window: Window = (0.08, 0.8)
    """Where a later rise of HF power is sought."""
    familywise: bool = True
    """Count a fall or rise only if part of it is significant over the whole searched window. Otherwise
    most channels have both by chance."""


class ItpcSettings(Settings):
    """Inter-trial phase clustering."""

    alpha: Probability = 0.01
    """Level of the one-sided mask. Under our procedure it is also a channel's chance of a false drop time."""
    band: Band = (8.0, 40.0)
    """The band of the drop time."""
    drop_window: Window = (0.0, 0.8)
    """Where the drop time is sought."""


class IspcSettings(Settings):
    """Inter-site phase clustering; `null` skips it."""

    alpha: Probability = 0.05
    """Level of the two-sided test of each pair. Only rises count, so half of it is the degree's floor."""
    conduction_alpha: Probability = 0.05
    """Level of the paper's test for volume conduction."""
    band: Band = (5.0, 14.0)
    """The band of the degree."""
    early_window: Window = (0.08, 0.18)
    """The window of `degree_early`."""
    late_window: Window = (0.18, 0.3)
    """The window of `degree_late`."""
    max_bad_channels: Whole | None = 2
    """With more bad channels a recording gets no ISPC."""


class WhiskerSettings(Settings):
    """The movement control, where `whisker_channel` is set."""

    degrees_per_unit: Positive = 1.0
    """Converts the channel's values to degrees."""
    stimulus_duration: Annotated[float, Field(ge=0)] | None = None
    """How long the stimulus lasts; by default the events' median duration."""
    offset_window: Window = (-1.0, 0.0)
    """The window whose mean angle is subtracted."""
    response_duration: Duration = 0.25
    """How long after the stimulus ends RMS and power are taken."""
    rms_baseline: Window = (-0.5, -0.25)
    """What that RMS is compared with."""
    power_baseline: Window = (-0.8, -0.3)
    """What that power is compared with."""
    band: Band = (5.0, 100.0)
    """The band of that power."""
    trials: Several | None = None
    """How many of the kept trials are used, from the start; `null` uses all."""


class MeasureSettings(Settings):
    """The settings of every measure but PCIst."""

    spectrum: SpectrumSettings = SpectrumSettings()
    amplitude: AmplitudeSettings = AmplitudeSettings()
    field: FieldSettings = FieldSettings()
    peaks: Annotated[dict[PeakName, PeakSettings], SHORT] = {}
    """Peaks of the mean response by name, such as `{n100: {window: [0.08, 0.14], polarity: negative}}`. A
    name has letters and digits. `polarity` is `positive`, `negative` or by default `either`. No sample within
    `flank` of a peak, by default 0.005 s, may exceed it."""
    wavelets: WaveletSettings = WaveletSettings()
    power: PowerSettings = PowerSettings()
    itpc: ItpcSettings = ItpcSettings()
    ispc: IspcSettings | None = IspcSettings()
    pcist: ShamSettings = ShamSettings()
    whisker: WhiskerSettings = WhiskerSettings()


class FeatureSettings(MeasureSettings):
    pcist: PcistSettings = PcistSettings()


class LayoutSettings(Settings):
    positions: dict[str, tuple[float, float]] = {}
    """Channel to `[x, y]` in mm, right and front positive. Otherwise the file's positions are used."""
    regions: Annotated[dict[str, OneOrMore[str]], SHORT] = {}
    """Region to its channels, for the degree by region."""


class SeriesSettings(Settings):
    intensity_column: Column | None = "intensity"
    """The sheet column with the stimulus intensity. Rows of one subject, session and condition that differ
    in it form an intensity series, which is analysed apart from the contrasts."""
    trains: Rows | None = None
    """The recordings whose stimuli are trains of pulses, as a positive control for the whisker. Only the
    whisker is measured in them, and they take no part in any contrast or fit."""
    subgroup: Rows | None = None
    """The recordings within which the contrasts of the main measures are repeated."""

    @property
    def picking_columns(self) -> list[str]:
        """The columns that `trains` and `subgroup` name, whose cells are read as text."""
        return [rows.column for rows in (self.trains, self.subgroup) if rows]


class ResponseTestSettings(PermutationSettings):
    """The test of each contrast at every channel and time of the mean response; `null` skips it."""

    window: Window = (0.01, 0.6)
    """The times that are tested. A narrower window costs less power."""


class StatisticsSettings(IntervalSettings, SeriesSettings):
    response_test: ResponseTestSettings | None = ResponseTestSettings()


class ViewSettings(Settings):
    """What the figures show."""

    subject: str | None = None
    """The subject of the example panels; by default the first with the most conditions."""
    channel: str | None = None
    """The channel of the example panels; by default the one with the largest early response."""
    window: Window = (-0.2, 0.8)
    """The time axis."""
    topography_times: OneOrFew[float] = (0.02, 0.1, 0.2, 0.3)
    """The moments at which the response is mapped."""
    intensity_unit: str = "µA"
    """The unit of the intensity column, for labels."""


class FigureSettings(SeriesSettings):
    figures: ViewSettings = ViewSettings()


# pydantic lists the fields of the last base first.
class EvokedSettings(
    FigureSettings,
    StatisticsSettings,
    LayoutSettings,
    FeatureSettings,
    EqualisingSettings,
    PreprocessSettings,
    SplitSettings,
):
    """Times are in seconds from the stimulus, and frequencies in Hz."""

    @model_validator(mode="after")
    def _whisker_is_within_limits(self) -> Self:
        if self.whisker_channel:
            (low_hz, high_hz), wavelets = self.whisker.band, self.wavelets
            n_frequencies = (high_hz - low_hz) // wavelets.step_hz + 1
            limit_implied("whisker.band", n_frequencies, f"frequencies at steps of {wavelets.step_hz:g} Hz")
            limit_implied(
                "whisker.band", wavelets.cycles // low_hz, f"seconds for {wavelets.cycles:g} cycles"
            )
        return self
