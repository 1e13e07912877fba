"""The `ssvep:` block. Defaults are the paper's; each step is given only its own part."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hypnoflow.core.settings import (
    SHORT,
    Band,
    Count,
    Duration,
    Few,
    Frequency,
    Name,
    OneOrMore,
    Positive,
    Settings,
    Step,
    Whole,
    Window,
    limit_implied,
)
from hypnoflow.study.contrasts import Column, IntervalSettings

Panel = Literal["left", "right", "tag"]
FEWEST_SUBJECTS = 3
"""How many subjects a model needs."""


class Stimulus(Settings):
    left: Positive | None = None
    """The frequency of the left panel."""
    right: Positive | None = None
    """That of the right one."""
    tag: Positive | None = None
    """The frequency, where there are no sides."""
    events: OneOrMore[str] | None = None
    """The labels of its events, whose trials are pooled; by default the stimulus's own name."""

    @model_validator(mode="after")
    def _has_sides_or_none(self) -> Self:
        if (self.tag is None) == (self.left is None and self.right is None):
            raise ValueError("needs 'left', 'right' or both; or else 'tag'")
        return self

    @property
    def tags_hz(self) -> dict[str, float]:
        """By panel."""
        panels = {"left": self.left, "right": self.right, "tag": self.tag}
        return {panel: tag_hz for panel, tag_hz in panels.items() if tag_hz is not None}

    def side_of(self, tag_hz: float) -> str | None:
        return "ipsi" if tag_hz == self.left else "contra" if tag_hz == self.right else None


class TaperSettings(Settings):
    """Slepian tapers; spectra are padded to a power of two."""

    time_bandwidth: Annotated[float, Field(ge=1)] = 2.0
    """Their NW."""
    n_tapers: Few = 3
    """How many."""


class CoherenceSettings(TaperSettings):
    """The tapers of coherence, and of the power from which SNR is taken."""

    time_bandwidth: Annotated[float, Field(ge=1)] = 3.0
    """Their NW."""
    n_tapers: Annotated[Few, Field(ge=2)] = 5
    """How many."""


class LineSettings(TaperSettings):
    """The sinusoid fits that remove `line_hz`."""

    window: Duration = 0.7
    """Length of a window."""
    step: Step = 0.35
    """Shift between windows."""


class NoiseSettings(Settings):
    """The power law that stands for noise."""

    band: Band = (1.0, 50.0)
    """Where it is fitted."""
    margin_hz: Positive = 1.4
    """What is left out to each side of the tags and their harmonics."""


class NeighbourSettings(Settings):
    """The bins that `snr_neighbours_db` takes for noise. They are 1 / the trial's length apart."""

    each_side: Count = 3
    """How many on each side of the tag."""
    skipped: Whole = 1
    """How many next to the tag are passed over, since a response may leak into them."""


class TermSettings(Settings):
    """Harmonics and intermodulation terms, with their sums and inter-trial coherence; `null` skips them."""

    harmonics: Annotated[int, Field(ge=1, le=100)] = 5
    """How many multiples of each tag, the tag included; none beyond the Nyquist limit."""
    intermodulation: Annotated[int, Field(ge=0, le=10)] = 3
    """The highest order |m| + |n| of the terms m × one tag + n × the other."""
    mains_hz: Frequency | None = None
    """Terms on this frequency or its multiples are not summed; by default `line_hz`."""


class SlowSettings(Settings):
    """The slow flicker, on every panel, from which the On/Off model is made; `null` skips the model."""

    label: str = "slow"
    """Its event."""
    frequency_hz: Positive = 1.0
    """Its frequency."""
    duration: Duration = 20.0
    """How long it lasts. That may be up to 1,000,000 cycles."""

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        of_duration = f"cycles in {self.duration:g} s"
        limit_implied("frequency_hz", self.duration * self.frequency_hz // 1, of_duration, most=1_000_000)
        return self


class VideoSettings(Settings):
    """Movement in the sheet's `video`, during air puffs."""

    puff_label: str = "puff"
    """The event of a puff."""
    puff_duration: Duration | None = None
    """How long after it movement is measured; by default the event's own duration."""
    start_event: str | None = None
    """The event at the video's first frame; by default it starts with the recording."""
    rate_hz: Annotated[Positive, Field(le=10_000)] = 5.0
    """Frames a second to compare."""
    crop: tuple[Whole, Whole, Count, Count] | None = None
    """Left, top, width and height, in pixels."""


class FeatureSettings(Settings):
    stimuli: Annotated[dict[str, Stimulus], SHORT] = {}
    """Event label, or a name with its `events`, to `{left: Hz, right: Hz}`, or to `{tag: Hz}` where there
    are no sides. The probe is on the left."""
    leds: dict[Panel, str] = {}
    """`left` and `right`, or `tag`, to the channel with that LED's voltage; stimuli are then found
    there, and not in the events."""
    trial: Window = (0.0, 2.3)
    """Start and stop of a trial, from its event. A notice tells if it does not fit the stimuli."""
    max_trials: Count | None = None
    """The most trials of each stimulus that a recording uses, so that conditions can be given equally many.
    The trials that stay are spread over the recording."""
    resample: Frequency | None = 1000.0
    """The rate to go down to; never up."""
    sites: OneOrMore[str] | None = None
    """The channels to use, from the outermost inwards; by default all brain channels in the file's order."""
    reference: Literal["bipolar"] | None = "bipolar"
    """`bipolar` subtracts neighbouring sites, and numbers the channels from 1; `null` keeps them as
    they are."""
    outer_sites_dropped: Whole = 1
    """How many of the first sites a bipolar reference leaves out."""
    line_hz: Frequency | None = 50.0
    """Mains frequency to remove."""
    line: LineSettings = LineSettings()
    power: TaperSettings = TaperSettings()
    coherence: CoherenceSettings = CoherenceSettings()
    half_width_hz: Positive = 0.5
    """Bins this near a tag or its harmonic are averaged."""
    spontaneous_stretches: Count = 4
    """How many stretches of a trial's length, before the first flicker, are the baseline."""
    spontaneous_bands: Annotated[dict[Name, Band], SHORT] = {"low": (20.0, 30.0), "high": (80.0, 90.0)}
    """Bands of spontaneous power."""
    noise: NoiseSettings = NoiseSettings()
    neighbours: NeighbourSettings = NeighbourSettings()
    terms: TermSettings | None = TermSettings()
    n_surrogates: Annotated[Count, Field(ge=39)] = 999
    """Draws behind each control."""
    slow_flicker: SlowSettings | None = SlowSettings()
    video: VideoSettings = VideoSettings()

    @model_validator(mode="after")
    def _each_event_has_one_stimulus(self) -> Self:
        if self.leds and any(stimulus.events for stimulus in self.stimuli.values()):
            raise ValueError("stimuli: 'events' would do nothing, since 'leds' finds the stimuli")
        for name, stimulus in self.stimuli.items():
            for label in stimulus.events or (name,):
                if self.stimulus_of[label] != name:
                    raise ValueError(f"stimuli: the event '{label}' stands in two stimuli")
        return self

    def is_notched(self, frequency_hz: float) -> bool:
        """Tell whether a frequency lies so near `line_hz` that it is removed with the hum."""
        return (
            self.line_hz is not None
            and abs(frequency_hz - self.line_hz) < self.line.time_bandwidth / self.line.window
        )

    @property
    def stimulus_of(self) -> dict[str, str]:
        """The name of the stimulus, by the label of each of its events."""
        return {label: name for name, one in self.stimuli.items() for label in one.events or (name,)}


class StatisticsSettings(IntervalSettings):
    regions: Annotated[dict[Name, OneOrMore[str]], SHORT] = {}
    """Region to its channels. The claims compare the first region with the last."""
    control: str | None = None
    """The drug-free condition."""
    drug: str | None = None
    """The condition whose effect is tested; by default each subject's highest dose, or else the
    only other one."""
    recovery: str | None = "recovery"
    """The condition after the drug."""
    dose_column: Column = "dose"
    """The sheet column with the dose."""


class DoseSettings(Settings):
    dose_stimulus: str | None = None
    """The one stimulus for which the paper compares doses; by default the lowest tag on the left panel alone.
    Without such a stimulus, all ipsilateral ones are taken."""


class ViewSettings(Settings):
    """What the example panels show."""

    subject: str | None = None
    """By default the first."""
    channel: str | None = None
    """By default the one with the highest SNR over its neighbours."""
    stimulus: str | None = None
    """By default the paper's, which is that of `dose_stimulus`, or else the one with the most power."""


class FigureSettings(Settings):
    figures: ViewSettings = ViewSettings()


# pydantic lists the fields of the last base first.
class SsvepSettings(FigureSettings, DoseSettings, StatisticsSettings, FeatureSettings):
    """Times are seconds and frequencies Hz."""

    @property
    def stimulus_over_doses(self) -> str | None:
        """`dose_stimulus`, or what it is by default."""
        left_hz = {name: one.left for name, one in self.stimuli.items() if one.left and not one.right}
        return self.dose_stimulus or min(left_hz, key=left_hz.__getitem__, default=None)
