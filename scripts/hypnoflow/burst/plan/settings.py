"""The `burst:` block. Defaults are those of the paper's human cohort; each step gets only its own part."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from hypnoflow.core.settings import (
    SHORT,
    AtlasLabel,
    Band,
    Count,
    Duration,
    Few,
    File,
    Millimetres,
    Name,
    OneOrFew,
    OneOrMore,
    Positive,
    Probability,
    Settings,
    Whole,
)
from hypnoflow.io.censor_settings import CensorSettings
from hypnoflow.io.templates import GreyMatterFile, TemplateFile
from hypnoflow.study.contrasts import Column, IntervalSettings

Point = tuple[float, float, float]


def _directions(text: str) -> str:
    if text != "sphinx" and sorted(
        "RASLPI".find(letter) % 3 if letter in "RASLPI" else 3 for letter in text
    ) != [0, 1, 2]:
        raise ValueError(f"expected sphinx, or one letter each of R/L, A/P and S/I, got '{text}'")
    return text


def _neighbourhood(count: int) -> int:
    if count not in (6, 18, 26):
        raise ValueError(f"expected 6, 18 or 26, got {count}")
    return count


class SpaceSettings(Settings):
    template: TemplateFile | None = None
    """The image to register to, and to draw maps on: a file, or `mni152` for humans. With `preprocess: full`
    and none, one is built from the subjects."""
    brain_mask: File | None = None
    """The brain in the template's space; by default the bright part of the template or run."""
    voxel_scale: Annotated[float, Field(ge=0.001, le=1_000)] = 1.0
    """Stored size over true size: 10 for rodent images that were enlarged to suit human software."""


class RegistrationSettings(SpaceSettings):
    reorient: Annotated[str, AfterValidator(_directions)] | None = None
    """For raw images whose headers assume a supine human: `sphinx`, or where the header's right,
    front and top truly point, such as `LSA`."""
    syn_iterations: OneOrFew[Whole] = (40, 20, 0)
    """Iterations of SyN at each scale, the last being the template's own; `0` stops at the affine fit."""
    fine_iterations: Whole = 40
    """The most iterations of each rigid or affine fit at the finest scale, where most of the time goes."""


class TemplateSettings(RegistrationSettings):
    template_rounds: Annotated[int, Field(ge=0, le=1_000)] = 3
    """Rounds of registering and averaging in a built template."""


class MotionSettings(Settings):
    censor: CensorSettings | None = None


class AlignSettings(MotionSettings, RegistrationSettings):
    grid: tuple[Millimetres, Millimetres, Millimetres] | None = None
    """Voxel size of the analysis, left to right, back to front and upwards; by default the template's."""
    slice_timing: bool = True
    """Shift each slice to the middle of its volume."""
    slice_order: Literal["ascending", "descending", "interleaved"] | None = None
    """For runs whose sidecars have no `SliceTiming`. Slices count as stored, and interleaved starts with
    the first."""
    head_radius: Positive | None = None
    """Turns rotations into framewise displacement; by default that of a ball of the brain's volume."""


class PaperEegSettings(Settings):
    """The paper's rule for suppressed volumes, which `procedure: paper` uses in place of `bands`."""

    channels: OneOrMore[str] = ("Fp1", "Fp2")
    """The frontopolar electrodes, whose power is averaged."""
    window: Duration = 6.0
    """The length of the Hann window that is centred on each volume."""
    band: Band = (0.5, 8.0)
    """The frequencies whose power is summed."""
    below_uv2: Positive = 100.0
    """A volume with less power than this, in µV², is suppressed."""


class EegSettings(Settings):
    """Bursts in the EEG of the sheet's `eeg` column, or marked in its `events`."""

    start_event: str | None = None
    """The EEG event at the start of the first volume; by default the two files start together."""
    bands: Annotated[OneOrMore[Band], SHORT] = ((1.0, 4.0), (4.0, 8.0), (8.0, 15.0))
    """Bands that must all be low in a suppressed volume."""
    drop_db: Positive = 12.0
    """How far they must lie below their 90th percentile."""
    quiet_uv: Annotated[float, Field(ge=0)] = 2.0
    """A volume with less RMS than this in these bands is suppressed anyway."""
    dropout_uv: Annotated[float, Field(ge=0)] = 0.2
    """With less RMS than this the channel has dropped out, as it has where it is flat, missing or marked bad.
    Such a volume is neither burst nor suppression."""
    burst_label: str = "burst"
    """The label of bursts in an events table."""
    suppression_label: str = "suppression"
    """The label of suppressions there. Either label is enough."""
    max_lag: Annotated[Positive, Field(le=10_000)] = 15.0
    """The longest lag tried, each way."""
    neighbourhood_radius: Few = 4
    """In voxels, of the cubes in which the two Z maps are correlated."""
    by_paper: PaperEegSettings = PaperEegSettings()


class AlternationSettings(Settings):
    """What a run must show besides asymmetry; `null` asks for nothing more, as `procedure: paper` does."""

    min_swings: Whole = 5
    """The time course must rise or fall this often by half of its range."""
    alpha: Probability = 0.01
    """It must beat its surrogates at this p: in keeping to two levels, or in rising faster than it falls."""
    min_rise_skew: Annotated[float, Field(ge=0, le=1)] = 0.06
    """Fast rises count only from this `rise_skew`, which is about half that of real bursts."""
    clear_r: Probability = 0.45
    """A component with a higher median r is excused from those tests."""
    clear_mean_r: Probability = 0.7
    """So is the cortical mean above this. At rest, without bursts, its median r reaches 0.5."""


class ClusterSettings(Settings):
    """Clusters of each run's map."""

    z: Annotated[float, Field(ge=2)] = 3.1
    """The threshold that forms them."""
    alpha: Probability = 0.05
    """Their corrected level."""


class SpectrumSettings(Settings):
    """Welch spectra of the seeds."""

    segment_volumes: Annotated[Count, Field(ge=8)] = 100
    """Length of a segment; they overlap by half."""
    low_band: Band = (0.005, 0.05)
    """The band of `low_power`."""
    high_band: Band = (0.05, 0.12)
    """The band of `high_power`."""


class RegionSettings(Settings):
    atlas: File | None = None
    """An image of whole-number labels in the template's space."""
    regions: dict[Name, OneOrMore[AtlasLabel]] = {}
    """Names for the atlas's labels. The claims look for `cingulate`, `v1`, `striatum` and `cerebellum`."""


class SeedSettings(Settings):
    seeds: Annotated[tuple[Name, ...], SHORT] = ("cingulate", "v1")
    """The regions whose signals are measured and mapped. The first is compared with each other one."""


class SelectionSettings(Settings):
    alternation: AlternationSettings | None = AlternationSettings()


class FeatureSettings(SelectionSettings, MotionSettings, SeedSettings, RegionSettings, SpaceSettings):
    preprocess: Literal["full", "temporal", "none"] = "full"
    """`full` starts from raw images; `temporal` only filters and smooths runs that are in one space already;
    `none` takes them as they are."""
    cortex_mask: GreyMatterFile | None = None
    """The cortex in the template's space, or `mni152-gm` for all grey matter of `mni152`. The sheet's `mask`
    overrides it, unless that is a BIDS brain mask, which only trims it. With neither, the brain is used."""
    bandpass: Band | None = (0.005, 0.12)
    """The frequencies to keep."""
    detrend_degree: Annotated[int, Field(ge=0, le=10)] = 3
    """Polynomials up to this degree are removed in the same regression."""
    regress_motion: bool = False
    """Remove the six parameters of motion too; needs `preprocess: full`."""
    confounds: OneOrMore[str] | None = None
    """Columns of the sheet's `confounds` tables to remove too, with wildcards as in `trans_?` or `rot_*`."""
    fwhm: Annotated[Positive, Field(le=1_000)] | None = 4.0
    """Width of the Gaussian smoothing, within the brain."""
    min_df: Annotated[Count, Field(ge=10)] = 20
    """A run that filtering leaves fewer degrees of freedom is excluded."""
    tsnr_min: Annotated[float, Field(ge=0)] | None = 15.0
    """Voxels with a lower mean over SD are left out of the carpet."""
    n_components: Annotated[int, Field(ge=1, le=10)] = 5
    """How many components are examined."""
    threshold: Probability = 0.45
    """To select a run, the median r of a component, or else of the cortical mean, must exceed this."""
    margin: Probability | None = None
    """No other component may lie within this of a selected one."""
    artefact_sd: Positive | None = 6.0
    """A jump of the cortical mean by this many robust SDs marks a spike, a step or unsaturated volumes, which
    are reported and regressed out. The paper's procedure leaves them in."""
    n_surrogates: Annotated[Count, Field(ge=100)] = 200
    """How many surrogates of each run its alternation, its clusters and its match with the EEG must beat."""
    hemisphere: Literal["left", "right", "both"] = "left"
    """The part of each seed that is used."""
    line_profile: tuple[Point, Point] | None = None
    """Two points of the template, between which the signal is shown over time."""
    eeg: EegSettings = EegSettings()
    clusters: ClusterSettings = ClusterSettings()
    spectrum: SpectrumSettings = SpectrumSettings()


class TfceSettings(Settings):
    """The group test."""

    n_flips: Annotated[Count, Field(ge=100)] = 5000
    """Random sign flips; all are made where there are no more than this."""
    alpha: Probability = 0.05
    """The family-wise level, for each sign on its own."""
    height_power: Positive = 2.0
    """TFCE's H."""
    extent_power: Positive = 0.5
    """TFCE's E."""
    neighbours: Annotated[int, Field(le=26), AfterValidator(_neighbourhood)] = 6
    """Neighbours of a voxel: 6, 18 or 26."""


class GroupSettings(SeedSettings, RegionSettings, SpaceSettings):
    group: TfceSettings = TfceSettings()
    region_pairs: Annotated[tuple[tuple[Name, Name], ...], SHORT] = (
        ("striatum", "cerebellum"),
        ("cingulate", "v1"),
    )
    """The regions whose slopes are tested against each other."""


class DoseSettings(Settings):
    """The seeds across doses, in subjects who burst at the highest only; `null` skips it."""

    column: Column = "condition"
    """The sheet column with the dose."""
    levels: Annotated[tuple[str, ...], Field(min_length=2)] = ("low", "intermediate", "high")
    """Its levels, from the lowest."""


class StatisticsSettings(IntervalSettings, SelectionSettings, SeedSettings):
    doses: DoseSettings | None = DoseSettings()


class ViewSettings(Settings):
    """What the figures show."""

    subject: str | None = None
    """The subject of the figures of one run or subject; by default the first who has such a run."""
    cortical_areas: tuple[Name, ...] | None = None
    """The `regions` that are drawn on the surface; by default all that it passes through."""
    deep_structures: tuple[Name, ...] | None = None
    """The `regions` that are drawn on the slices through the deep structures; by default all."""


class FigureSettings(Settings):
    surface: OneOrMore[File] | None = None
    """GIFTI surfaces through the cortex in the template's space, to draw maps on."""
    figures: ViewSettings = ViewSettings()


# pydantic lists the fields of the last base first.
class BurstSettings(
    FigureSettings, StatisticsSettings, GroupSettings, TemplateSettings, AlignSettings, FeatureSettings
):
    """Distances are true millimetres, times seconds and frequencies Hz."""
