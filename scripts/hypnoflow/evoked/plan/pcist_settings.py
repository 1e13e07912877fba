"""The block `evoked.pcist`, in the parts that the steps are given."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hypnoflow.core.settings import Count, Duration, Positive, Settings, Several, Window, limit_implied


class SlidingSettings(Settings):
    """PCIst over time; `null` skips it."""

    span: Window = (0.0, 1.1)
    """From the start of the first window to the end of the last."""
    width: Positive = 0.1
    """Length of a window."""
    step: Positive = 0.02
    """Shift between windows. It may give up to 10,000 of them."""

    @model_validator(mode="after")
    def _is_within_limits(self) -> Self:
        start_s, stop_s = self.span
        n_windows = (stop_s - start_s - self.width) // self.step + 1
        limit_implied("step", n_windows, f"windows from {start_s:g} to {stop_s:g} s")
        return self


class CalibrationSettings(Settings):
    """Report the smallest `min_snr` that silences stimulus-free surrogates; `{}` switches it on."""

    n_surrogates: Several = 16
    """Surrogates for each recording."""
    segment: Duration = 0.5
    """Length of a surrogate's baseline, and of its response."""
    quiet_after: Positive = 1.5
    """The time from which the response is taken to be over."""


class ShamSettings(Settings):
    """What the other measures need of `pcist`.

    Their shams are as many as PCIst's, and are drawn after those wherever these windows give any.
    """

    baseline: Window = (-0.5, -0.005)
    """The baseline window."""
    response: Window = (0.08, 0.6)
    """The window of the headline value, `pcist`."""
    n_shams: Annotated[Count, Field(ge=19)] = 199
    """Sham responses behind `pcist_p` and the controls of the amplitudes, field power and peaks."""


class CountingSettings(ShamSettings):
    """What the counts of state transitions depend on. The rest of `pcist` only says how they are scored."""

    full_response: Window = (0.0, 0.6)
    """The window of `pcist_full`."""
    min_snr: Annotated[float, Field(ge=0)] = 1.8
    """A component is kept if its response RMS over baseline RMS exceeds this."""
    max_var: Annotated[float, Field(gt=0, le=100)] = 99.0
    """Percent of the response's variance that the leading components must reach."""
    n_steps: Annotated[int, Field(ge=2, le=10_000)] = 100
    """Thresholds tried for each component."""
    sliding: SlidingSettings | None = SlidingSettings()


class PcistSettings(CountingSettings):
    """Perturbational complexity. Windows are half-open."""

    k: Annotated[float, Field(ge=0)] = 1.2
    """Weight of the baseline's transitions."""
    calibration: CalibrationSettings | None = None


class TransitionSettings(Settings):
    pcist: CountingSettings = CountingSettings()


class ComplexitySettings(TransitionSettings):
    pcist: PcistSettings = PcistSettings()
