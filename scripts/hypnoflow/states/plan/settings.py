"""The `states:` block. Defaults are the paper's; each step is given only its own part."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from hypnoflow.core.errors import suggestion
from hypnoflow.core.settings import (
    SHORT,
    Band,
    Count,
    Duration,
    Few,
    Frequency,
    Many,
    Name,
    OneOrMore,
    Positive,
    Probability,
    Settings,
    Step,
)
from hypnoflow.io.text import same_name
from hypnoflow.states.plan.condition_settings import Conditions, marked, ranged
from hypnoflow.states.plan.covariate_settings import Covariate, Hypnogram
from hypnoflow.study.contrasts import Column, IntervalSettings, PermutationSettings

FurtherMeasure = Literal["relative_power", "alpha_peak_power", "permutation_entropy", "wpli"]
_States = Annotated[Few, Field(ge=2)]


def _as_range(value: Any) -> Any:
    return (value, value) if isinstance(value, str | int) else value


def _not_falling(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise ValueError(f"the first value must not be above the second, got {list(pair)}")
    return pair


class ArtifactSettings(Settings):
    """Windows to leave out, by any channel; `null` keeps all but those with missing samples."""

    flat: Duration = 0.5
    """One value for this long is a dropout."""
    clipped_share: Probability = 0.02
    """The most of a window that may lie on the recording's lowest or highest value."""


class RespirationSettings(Settings):
    """The rate of breathing, from `ecg`."""

    window: Duration = 60.0
    """Length of a window."""
    step: Step = 1.0
    """Shift between windows. A recording may have up to 10,000,000 of them."""
    band: Band = (0.05, 4.0)
    """Where the peak is sought."""
    clear_share: Annotated[float, Field(ge=0, le=1)] = 0.2
    """A recording has no rate unless this share of its windows shows a clear peak; noise gives a few."""


class DepthSettings(Settings):
    """The measures of anaesthetic depth in each window; `null` skips them."""

    segment: Duration = 4.0
    """Length of the segments of Welch's spectrum and of Lempel–Ziv complexity; at most half a window."""
    band: Band = (0.5, 40.0)
    """The band of the spectral edge, and of the trace for suppression and complexity."""
    slope_band: Band = (1.0, 40.0)
    """Where the aperiodic slope is fitted."""
    peak_band: Band = (7.0, 14.0)
    """Where the alpha peak is sought."""
    peak_db: Positive = 2.0
    """The least height of that peak above both of its sides. Short windows need more, being noisier."""
    bands: Annotated[dict[Name, Band], SHORT] = {
        "delta": (0.5, 4.0),
        "theta": (4.0, 8.0),
        "alpha": (8.0, 13.0),
        "beta": (13.0, 30.0),
        "gamma": (30.0, 40.0),
    }
    """Each gives a column `power_<band>_db`."""
    further: tuple[FurtherMeasure, ...] = ()
    """Further measures to take. The time for `wpli` grows with the square of the number of channels."""
    entropy_order: Annotated[int, Field(ge=3, le=5)] = 3
    """How many samples make a pattern of `permutation_entropy`."""
    entropy_lag: Annotated[float, Field(gt=0, le=0.1)] = 0.01
    """The time between them, which is rounded to whole samples of the trace."""
    suppression_uv: Positive = 5.0
    """Suppressed EEG stays this near to zero, in µV. That suits the scalp; LFP needs more."""
    suppression_duration: Duration = 0.5
    """And does so for at least this long."""
    waking_share: Probability | None = 0.15
    """A low stretch is low-voltage waking, and not suppression, if its amplitude above 13 Hz exceeds this
    share of `suppression_uv` and no burst lies within 7 s. `null` counts every low stretch."""
    dropout_uv: Annotated[float, Field(ge=0)] = 0.1
    """A suppressed stretch that lies mostly this near to zero is a dropout. Raise it if a monitor records
    its own noise while it tests the electrodes."""
    in_volts: bool | None = None
    """Whether amplitudes are true voltages, as suppression and power need. By default they are, unless a
    recording is standardised or implausibly small or large."""


class SearchSettings(Settings):
    search: bool = True
    """Whether states are sought. Without the search there are no components, outliers, clusters or random
    walks. The measures of depth, their contrasts and the covariates remain."""


class SpectrogramSettings(SearchSettings):
    channels: OneOrMore[str] | None = None
    """The channels to use; by default all brain channels."""
    regions: Annotated[dict[Name, OneOrMore[str]], SHORT] = {}
    """Named groups of those channels. Each has rows of its own in `channels.tsv`."""
    ecg: str | None = None
    """The ECG channel; by default the first of that type, if there is one."""
    resample: Frequency | None = 1000.0
    """The rate to go down to; never up."""
    window: Duration = 60.0
    """Length of a window."""
    step: Step = 1.0
    """Shift between windows. A recording may have up to 10,000,000 of them."""
    tapers: Few = 17
    """How many tapers; their NW is half of one more."""
    frequencies: Band = (0.15, 300.0)
    """Lowest and highest frequency."""
    knee_hz: Positive = 10.0
    """Frequencies are spaced logarithmically below this, and evenly above."""
    n_frequencies: Annotated[Count, Field(ge=5)] = 249
    """How many frequencies; three fifths lie above the knee."""
    artifacts: ArtifactSettings | None = ArtifactSettings()
    dead_share: Annotated[float, Field(gt=0, le=1)] = 0.5
    """A channel is left out if it has a dropout or clipping in more than this share of the windows in which
    another has none. Otherwise those windows are."""
    dose_event: str = "dose"
    """Events such as `dose 1.25` set the dose from their onset, for rows that give none."""
    awake_event: str | Annotated[tuple[str, ...], Field(min_length=1)] = "awake"
    """The event of waking, or a list of such events."""
    conditions: Conditions = {}
    """Conditions within a recording. Each has the events or stages that mark it, as `deep: [N2, N3]`, or a
    range of covariates, as `awake: {bis: [80, 100]}`. `contrasts` can name them; otherwise the others are
    compared with the first."""
    hypnogram: Hypnogram | None = None
    covariates: Annotated[dict[Name, Covariate], SHORT] = {}
    """Quantities that vary in time, such as BIS or a concentration, by the name of their column."""
    depth: DepthSettings | None = DepthSettings()
    respiration: RespirationSettings | None = RespirationSettings()

    @model_validator(mode="after")
    def _covariates_stand_apart(self) -> Self:
        for one in self.covariates.values():
            if one.channel and same_name(one.channel) in map(same_name, self.channels or ()):
                raise ValueError(f"channels: '{one.channel}' holds a covariate, and so is no EEG")
        return self

    @model_validator(mode="after")
    def _ranges_have_covariates(self) -> Self:
        for name, ranges in ranged(self.conditions).items():
            for covariate in (one for one in ranges if one not in self.covariates):
                hint = suggestion(covariate, self.covariates)
                raise ValueError(f"conditions.{name}: '{covariate}' is none of the covariates; {hint}")
        return self

    @property
    def awake_events(self) -> tuple[str, ...]:
        return (self.awake_event,) if isinstance(self.awake_event, str) else self.awake_event

    @property
    def event_labels(self) -> list[str]:
        """The labels of all events that are sought by name."""
        return [*self.awake_events, *(label for own in marked(self.conditions).values() for label in own)]


class DoseSettings(Settings):
    dose_column: Column = "dose"
    """The sheet column with the dose."""


class OutlierSettings(Settings):
    """A window is left out if any feature lies this far from its subject's mean; `null` keeps all."""

    pca: Positive = 12.0
    """For fitting the components."""
    cluster: Positive = 10.0
    """For the states."""
    brief: Positive | None = 3.0
    """It must also exceed the windows around it by this much, so that a rare state is kept. `null` is the
    paper's rule."""


class ComponentSettings(SearchSettings):
    outlier_db: OutlierSettings | None = OutlierSettings()
    components: Annotated[int, Field(ge=2, le=20)] = 3
    """How many principal components are kept."""
    n_distance_sets: Count = 100
    """Sets of pairs whose distances are compared between a subject's own components and the shared ones."""
    n_distance_pairs: Annotated[Many, Field(ge=10)] = 10_000
    """Pairs in each set."""


class StatisticsSettings(SearchSettings, PermutationSettings, IntervalSettings):
    k: Annotated[tuple[_States, _States], BeforeValidator(_as_range), AfterValidator(_not_falling)] = (2, 10)
    """The number of states, or the range in which the best silhouette picks it."""
    n_starts: Count = 100
    """Starts of k-means."""
    n_nearest: Count = 100
    """A state's spectrum is the mean of this many windows nearest its centroid."""
    n_dip_surrogates: Annotated[Count, Field(ge=100)] = 1000
    """Surrogates behind each dip test."""
    dip_margin: Annotated[float, Field(ge=0)] = 0.2
    """The surrogates' dips are raised by this share. A smooth drift's own dip lies up to 15% above them,
    which a cohort would otherwise take for states."""
    n_random_centroids: Count = 10
    """Sets of random centroids for each pair of subjects."""
    n_random_labellings: Annotated[Count, Field(ge=20)] = 1000
    """Random labellings of the windows for each pair of subjects."""
    n_rotations: Annotated[Count, Field(ge=19)] = 199
    """Random rotations of the subjects' states, against which their agreement is tested."""
    shortest_visit: Annotated[float, Field(ge=0)] | None = None
    """A shorter visit is not counted; by default one window. 0 is the paper's rule."""
    edge_probability: Probability = 0.003
    """A transition at least this likely, per second, is an edge of the network."""
    density_bins: Annotated[Few, Field(ge=5)] = 30
    """Bins along PC 1 and PC 2, for occupancy and speed."""
    peak_share: Annotated[float, Field(ge=0, le=1)] = 0.2
    """A recording, condition or dose has no alpha peak unless this share of its windows shows one."""
    respiration_parts: Annotated[Few, Field(ge=2)] = 4
    """Equal parts into which the time at each dose is cut."""


class WalkSettings(Settings):
    """The random walk; `null` skips it."""

    channel: str | None = None
    """A cortical channel; by default the first."""
    n_walkers: Count = 250
    """How many walkers."""
    max_steps: Many = 1_000_000
    """When a walker gives up."""
    goal_percentile: Annotated[float, Field(gt=0, le=100)] = 95.0
    """The goal's radius is this percentile of the awake windows' distances from their mean."""
    rare_share: Probability = 0.1
    """Arrival is rare if fewer than this share of the walkers arrive."""


class WalkingSettings(Settings):
    walk: WalkSettings | None = WalkSettings()


class ViewSettings(Settings):
    """What the figures of a single recording show."""

    subject: str | None = None
    """They show this subject's longest recording; by default the longest of all."""
    dose: float | None = None
    """They show a recording that has this dose, and `transitions` shows the time at it."""
    moments: Annotated[OneOrMore[Annotated[float, Field(ge=0)]], Field(max_length=6)] | None = None
    """The times in that recording that `transitions` enlarges; by default its clearest abrupt changes."""


class FigureSettings(Settings):
    figures: ViewSettings = ViewSettings()


# pydantic lists the fields of the last base first.
class StatesSettings(
    FigureSettings, WalkingSettings, StatisticsSettings, ComponentSettings, DoseSettings, SpectrogramSettings
):
    """Times are seconds and frequencies Hz."""
