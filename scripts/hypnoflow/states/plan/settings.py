"""The `states:` block. Defaults are the paper's; each step is given only its own part."""

from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from hypnoflow.core.settings import Band, OneOrMore, Positive, Probability, Settings
from hypnoflow.study.contrasts import Column, IntervalSettings

Count = Annotated[int, Field(ge=1)]
Several = Annotated[int, Field(ge=2)]


def _as_range(value: Any) -> Any:
    return (value, value) if isinstance(value, str | int) else value


def _not_falling(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise ValueError(f"the first value must not be above the second, got {list(pair)}")
    return pair


class ArtifactSettings(Settings):
    """Windows to leave out, by any channel; `null` keeps all but those with missing samples."""

    flat: Positive = 0.5
    """One value for this long is a dropout."""
    clipped_share: Probability = 0.02
    """The most of a window that may lie on the recording's lowest or highest value."""


class RespirationSettings(Settings):
    """The rate of breathing, from `ecg`."""

    window: Positive = 60.0
    """Length of a window."""
    step: Positive = 1.0
    """Shift between windows."""
    band: Band = (0.05, 4.0)
    """Where the peak is sought."""
    clear_share: Annotated[float, Field(ge=0, le=1)] = 0.2
    """A recording has no rate unless this share of its windows shows a clear peak; noise gives a few."""


class SpectrogramSettings(Settings):
    channels: OneOrMore[str] | None = None
    """The channels to use; by default all brain channels."""
    ecg: str | None = None
    """The ECG channel; by default the first of that type, if there is one."""
    resample: Positive | None = 1000.0
    """The rate to go down to; never up."""
    window: Positive = 60.0
    """Length of a window."""
    step: Positive = 1.0
    """Shift between windows."""
    tapers: Count = 17
    """How many tapers; their NW is half of one more."""
    frequencies: Band = (0.15, 300.0)
    """Lowest and highest frequency."""
    knee_hz: Positive = 10.0
    """Frequencies are spaced logarithmically below this, and evenly above."""
    n_frequencies: Annotated[int, Field(ge=5)] = 249
    """How many frequencies; three fifths lie above the knee."""
    artifacts: ArtifactSettings | None = ArtifactSettings()
    dose_event: str = "dose"
    """Events such as `dose 1.25` set the dose from their onset, for rows that give none."""
    awake_event: str = "awake"
    """The event of waking."""
    respiration: RespirationSettings | None = RespirationSettings()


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


class ComponentSettings(Settings):
    outlier_db: OutlierSettings | None = OutlierSettings()
    components: Annotated[int, Field(ge=2, le=20)] = 3
    """How many principal components are kept."""
    n_distance_sets: Count = 100
    """Sets of pairs whose distances are compared between a subject's own components and the shared ones."""
    n_distance_pairs: Annotated[int, Field(ge=10)] = 10_000
    """Pairs in each set."""


class StatisticsSettings(IntervalSettings):
    k: Annotated[tuple[Several, Several], BeforeValidator(_as_range), AfterValidator(_not_falling)] = (2, 10)
    """The number of states, or the range in which the best silhouette picks it."""
    n_starts: Count = 100
    """Starts of k-means."""
    n_nearest: Count = 100
    """A state's spectrum is the mean of this many windows nearest its centroid."""
    n_dip_surrogates: Annotated[int, Field(ge=100)] = 1000
    """Surrogates behind each dip test."""
    dip_margin: Annotated[float, Field(ge=0)] = 0.2
    """The surrogates' dips are raised by this share. A smooth drift's own dip lies up to 15% above them,
    which a cohort would otherwise take for states."""
    n_random_centroids: Count = 10
    """Sets of random centroids for each pair of subjects."""
    n_rotations: Annotated[int, Field(ge=19)] = 199
    """Random rotations of the subjects' states, against which their agreement is tested."""
    shortest_visit: Annotated[float, Field(ge=0)] | None = None
    """A shorter visit is not counted; by default one window. 0 is the paper's rule."""
    edge_probability: Probability = 0.003
    """A transition at least this likely, per second, is an edge of the network."""
    density_bins: Annotated[int, Field(ge=5)] = 30
    """Bins along PC 1 and PC 2, for occupancy and speed."""
    respiration_parts: Several = 4
    """Equal parts into which the time at each dose is cut."""


class WalkSettings(Settings):
    """The random walk; `null` skips it."""

    channel: str | None = None
    """A cortical channel; by default the first."""
    n_walkers: Count = 250
    """How many walkers."""
    max_steps: Count = 1_000_000
    """When a walker gives up."""
    goal_percentile: Annotated[float, Field(gt=0, le=100)] = 95.0
    """The goal's radius is this percentile of the awake windows' distances from their mean."""
    rare_share: Probability = 0.1
    """Arrival is rare if fewer than this share of the walkers arrive."""


class WalkingSettings(Settings):
    walk: WalkSettings | None = WalkSettings()


# pydantic lists the fields of the last base first.
class StatesSettings(
    WalkingSettings, StatisticsSettings, ComponentSettings, DoseSettings, SpectrogramSettings
):
    """Times are seconds and frequencies Hz."""
