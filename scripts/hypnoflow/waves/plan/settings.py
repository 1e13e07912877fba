"""The `waves:` block. Defaults are the paper's for fMRI; each step is given only its own part."""

from typing import Annotated, Any, Literal, get_args

from pydantic import BeforeValidator, Field

from hypnoflow.core.errors import suggestion
from hypnoflow.core.settings import (
    SHORT,
    AtlasLabel,
    Band,
    Count,
    Duration,
    Few,
    File,
    Frequency,
    Many,
    Name,
    OneOrMore,
    Positive,
    Probability,
    Settings,
    Step,
    Whole,
    Window,
)
from hypnoflow.io.censor_settings import CensorSettings
from hypnoflow.io.standard_cortex import AtlasName, MapName, SurfaceName
from hypnoflow.study.contrasts import IntervalSettings
from hypnoflow.waves.plan.picture_settings import PictureSettings

Files = Annotated[OneOrMore[File], Field(max_length=2)]
BOLD_BAND, RAW_BAND = "bold", "infraslow"


def _known_names(*choices: Any) -> BeforeValidator:
    """Return a validator that takes a word without a file's ending for one of these names, in any case."""
    names = {name.casefold(): name for choice in choices for name in get_args(choice)}

    def validate(value: Any) -> Any:
        if isinstance(value, list) and len(value) not in (1, 2):
            raise ValueError(f"needs a name, one file, or the left and the right file, got {len(value)}")
        if not isinstance(value, str) or "." in value or "/" in value:
            return value
        if value.casefold() not in names:
            raise ValueError(f"'{value}' is neither a file nor a name; {suggestion(value, names.values())}")
        return names[value.casefold()]

    return BeforeValidator(validate)


_NAME_FIRST = Field(union_mode="left_to_right")
Map = Annotated[Annotated[MapName | Files, _NAME_FIRST], _known_names(MapName)]
Atlas = Annotated[Annotated[AtlasName | Files, _NAME_FIRST], _known_names(AtlasName)]
_Surface = Literal[SurfaceName, "auto"]
_Outlines = Literal[AtlasName, "atlas"]
Surfaces = Annotated[Annotated[_Surface | Files, _NAME_FIRST], _known_names(_Surface)]
Outlines = Annotated[Annotated[_Outlines | Files, _NAME_FIRST], _known_names(_Outlines)]


class SourceSettings(Settings):
    signal: Literal["auto", "bold", "power"] = "auto"
    """`bold` is analysed as it is, and electrophysiology by its band `power`. By default images are
    `bold`, and so are tables where `read.tr` is set."""
    mask: File | None = None
    """The cortex, for runs that are volumes."""
    parcellate: Atlas | None = None
    """An atlas, as for `atlas`, within whose regions vertices or voxels are averaged before all else.
    Volumes then need no `mask`."""
    map_in_file: dict[str, Whole | str] = {}
    """For a file that holds several maps, the number (from 1) or the name of the one to use, by the key that
    names the file: `{reference_map: 1, second_gradient: 2}`. Such a file is refused without it."""


class LayoutSettings(SourceSettings):
    per_subject: bool = False
    """Fit a profile for each subject, as is needed where electrodes differ. Tables of maps may then
    have a column `subject`."""
    reference_map: Map | None = None
    """The hierarchy: `principal_gradient` or `myelin` by name, CIFTI, GIFTI (left and right), a volume, or
    a table of `position` and `value`. Positions without a value are left out."""
    reference_sign: Annotated[Literal[-1, 1], BeforeValidator(int)] = 1
    """−1 if high values of that map are low in the hierarchy, as with myelin."""
    surfaces: Surfaces | None = None
    """Midthickness surfaces for distances and pictures: GIFTI or FreeSurfer files, left and right, or
    `fsLR32k` or `fsaverage5`. `auto` is whichever of these has as many vertices as the recordings, if any."""
    spheres: Surfaces | None = None
    """Their spheres, on which maps are rotated. A standard surface brings its own."""
    coordinates: File | None = None
    """A table of `position`, `x`, `y` and optionally `z` in mm, in place of the files' own."""
    smooth: Annotated[Positive, Field(le=1_000)] | None = 2.0
    """σ of the Gaussian smoothing over positions. Parcels are not smoothed."""


class SpectrogramSettings(Settings):
    """The multitaper spectrogram behind band power."""

    window: Duration = 1.0
    """Length of a window."""
    step: Step = 0.2
    """Shift between windows."""
    time_bandwidth: Annotated[float, Field(ge=1)] = 3.0
    """The tapers' NW."""
    n_tapers: Few = 5
    """How many tapers."""


class BandSettings(Settings):
    bands: Annotated[dict[Name, Band], SHORT] = {
        "delta": (1.0, 4.0),
        "theta": (5.0, 8.0),
        "alpha": (9.0, 15.0),
        "beta": (17.0, 32.0),
        "gamma": (42.0, 95.0),
        "low_gamma": (30.0, 80.0),
        "high_gamma": (80.0, 150.0),
    }
    """The bands of power. The signal itself is one more, named `infraslow`."""
    main_band: Name = "gamma"
    """The band of the principal profile, the averages and the claims."""


class PowerSettings(BandSettings, SourceSettings):
    bandpass: Window | None = (0.001, 0.1)
    """The frequencies to keep, by zeroing Fourier coefficients."""
    segment_band: Window = (0.001, 0.1)
    """With `bandpass: null`, the filter of the global mean that is cut into segments."""
    periods: dict[str, str] = {}
    """Condition to event label: a row of electrophysiology with that condition, and no start or
    stop, takes that event's span."""
    line_hz: Frequency | None = 50.0
    """Mains frequency to notch out, with its harmonics."""
    notch_width_hz: Annotated[float, Field(ge=0.001)] = 1.0
    """Width of each notch."""
    noisy_z: Positive | None = 5.0
    """A channel is dropped if its log SD is this many robust SDs above the median channel's, and at
    least twice as large."""
    reference: Literal["average"] | None = "average"
    """`average`, or `null` to keep the recording's reference."""
    spectrogram: SpectrogramSettings = SpectrogramSettings()
    min_peak_share: Probability = 0.8
    """The share of positions, or bins, that must have a peak in a segment."""


class SignalSettings(PowerSettings):
    detrend_degree: Annotated[int, Field(ge=0, le=10)] = 2
    """Polynomial trends up to this degree are removed before the filter; `0` removes only the mean."""
    confounds: OneOrMore[str] | None = None
    """Columns of the sheet's `confounds` tables, such as head motion, to regress out of BOLD. A name may
    have wildcards, as `rot_*` does."""
    censor: CensorSettings | None = None
    """Leaves out the volumes of BOLD in which the head or the signal jumps, and each segment with one."""
    bins: Annotated[Count, Field(ge=5)] = 70
    """Bins along a map. Each electrode is a bin of its own."""


class ProfileSettings(SignalSettings):
    global_percentile: Annotated[float, Field(ge=0, le=100)] = 99.0
    """A segment is global if its peak exceeds this percentile of the peaks of shifted data."""
    n_shifts: Count = 100
    """Sets of random shifts behind that."""


class ThresholdSettings(Settings):
    threshold_sd: Positive = 1.64
    """The share of still segments that may be called waves, as the two tails of a normal distribution beyond
    this many SDs: 1.64 is a tenth. The paper's rule takes this many SDs of the controls' r."""


class ReliabilitySettings(Settings):
    min_split_half_r: Probability = 0.5
    """If the profiles of the two halves of the data agree less, the profile is reported as noise, and there
    is no speed."""


class ConditionSettings(Settings):
    profile_conditions: OneOrMore[str] | None = None
    """The conditions whose runs give the profile, the averages and the summary; by default all. Waves are
    counted in every run."""


class RotationSettings(Settings):
    n_rotations: Count = 10
    """Rotations of the profile in each run behind the paper's limit, where they are the only control."""


class FitSettings(
    ConditionSettings, ReliabilitySettings, ThresholdSettings, RotationSettings, SignalSettings
):
    component: Few | dict[str, Few] = 1
    """Which component is the principal profile. With `per_subject` it may be given by subject, such as
    `{george: 2}`; the others then take the first."""
    closest_of: Few = 1
    """Where `component` is 1, take whichever of this many first components is closest to the reference map.
    That choice favours the map, and no test allows for it."""
    split_sessions: bool = False
    """Also fit a profile to each of two random halves of the subjects, for each session and run."""
    n_components: Few = 3
    """How many are reported."""
    threshold_runs: Count = 16
    """Retired, and without effect: each run's limit now comes from its own surrogates."""


class DirectionSettings(RotationSettings, SignalSettings):
    second_gradient: Map | None = None
    """A map for one more control direction."""


class PropagationSettings(ThresholdSettings, DirectionSettings):
    min_span: Annotated[float, Field(ge=0)] = 2.0
    """A wave takes at least this long to cross the axis. Filtering lends a still event some of its
    neighbours' delays, which are shorter."""
    n_surrogates: Annotated[Count, Field(ge=20)] = 100
    """Lag-free surrogates of each run, behind its controls and the tests of whether anything travels."""
    arousal_template: Map | None = None
    """The pattern whose comings and goings make the index of drowsiness."""
    average_samples: Count | None = None
    """Samples to each side of the global peak in averages; by default 10 for BOLD and 30 for power."""


class SummarySettings(
    IntervalSettings, ConditionSettings, ReliabilitySettings, ThresholdSettings, BandSettings, SourceSettings
):
    axis_mm: Positive = 80.0
    """The length of the axis, for speeds."""
    n_spins: Annotated[Count, Field(ge=100)] = 1000
    """Rotations behind each test of a map."""
    n_flips: Annotated[Many, Field(ge=100)] = 10_000
    """Sign flips behind the tests of the mean lag."""
    other_maps: Annotated[dict[Name, Map], SHORT] = {}
    """Further maps to correlate with the profile, such as vascular lag."""
    atlas: Atlas | None = None
    """Labels of the cortex: a name such as `hcp_mmp`, `yeo7` or `schaefer400`, CIFTI, GIFTI, FreeSurfer
    annotations, a volume, or a table of `position` and `value`."""
    hierarchies: Annotated[dict[Name, dict[str, float]], SHORT] = {}
    """For each sense, the level of its regions in the atlas; primary areas are lowest. `V1` matches
    `L_V1_ROI`."""
    eccentricity: Map | None = None
    """A map of visual eccentricity in degrees. With it, the sense `visual` is also tested in its foveal and
    its peripheral part; positions without a value belong to both."""
    fovea_deg: Positive = 2.5
    """The eccentricity at which the periphery begins."""
    somatotopy: Atlas | None = None
    """Labels of the parts of the body, whose mean delays join `hierarchies.tsv`."""
    subcortical_atlas: File | None = None
    """A volume of labels in the space of the CIFTI voxels; by default CIFTI's structures are used."""
    structures: dict[Name, OneOrMore[AtlasLabel]] = {}
    """Names for its labels."""
    arousal_nuclei: OneOrMore[str] = ("dorsal_raphe",)
    """The structures whose early dip is tested."""
    early_window: Window = (-7.2, -4.3)
    """Where that dip is measured, from the global peak."""
    early_lag: float = -6.5
    """Where the paper's test measures it."""
    peak_nuclei: tuple[str, ...] = ()
    """Structures whose dip at the global peak is tested under the paper's procedure."""
    arousal_conditions: Annotated[tuple[str, ...], Field(max_length=10)] = ()
    """Conditions from alert to drowsy. Each pair that the sheet has is compared in `arousal.tsv`, besides
    the contrasts."""
    deactivation_z: Annotated[float, Field(lt=0)] = -7.0
    """A subcortical voxel counts as deactivated if its z at the global peak lies below this."""
    n_permutations: Annotated[Many, Field(ge=1000)] = 1_000_000
    """Permutations of subjects, or runs, between levels of arousal."""


class TwoAxesSettings(Settings):
    """The paper's own simulation of two axes, which uses no recording; `{}` switches it on."""

    n_sessions: Annotated[int, Field(ge=2, le=10_000)] = 50
    """Simulated sessions."""
    snr: Positive = 5.0
    """A wave's peak over the SD of the noise."""
    further_snrs: Annotated[tuple[Positive, ...], Field(max_length=100)] = ()
    """Other such ratios, each with a simulation of its own."""


class DemonstrationSettings(Settings):
    two_axes: TwoAxesSettings | None = None


class FigureDataSettings(SummarySettings, PowerSettings):
    """What the arrays behind the figures depend on."""


class ViewSettings(Settings):
    """Whose data the figures of one subject or run show. By default it is the run with the most waves of
    both kinds."""

    subject: str | None = None
    """The subject of the single waves, and of the averages and bands if each has its own profile."""
    session: str | None = None
    """The session of the single waves."""
    run: str | None = None
    """Their run."""
    condition: str | None = None
    """Their condition."""


class FigureSettings(PictureSettings):
    figures: ViewSettings = ViewSettings()
    inflated: Surfaces | None = None
    """Surfaces to draw on, in place of `surfaces`. With neither, a standard surface is used if one fits."""
    outlines: Outlines | None = "atlas"
    """An atlas whose borders are drawn over maps on a surface; by default that of the key `atlas`."""


# pydantic lists the fields of the last base first.
class WavesSettings(
    FigureSettings,
    DemonstrationSettings,
    SummarySettings,
    PropagationSettings,
    FitSettings,
    ProfileSettings,
    LayoutSettings,
):
    """Distances are millimetres, times seconds and frequencies Hz."""
