"""The slow component in single trials."""

from matplotlib.figure import Figure

from hypnoflow.dsp.filters import butterworth
from hypnoflow.dsp.windows import sample_window
from hypnoflow.evoked.figures.layout import columns, label_once, set_title
from hypnoflow.evoked.figures.results import Results
from hypnoflow.evoked.figures.traces import draw_lines, time_axis
from hypnoflow.plot.style import INK, QUIET


def single_trials(results: Results) -> Figure:
    """Draw one channel's first trials and the mean of all, as they are and low-passed, by example."""
    examples = results.examples("first_trials_uv", "slow RMS")
    examples = [one for one in examples if one.row.notna()["slow_peak_uv"]]
    if not examples or (settings := results.amplitude) is None:
        raise results.why_not("slow component")
    figure, axes = columns(2, len(examples), 1.55, sharex=True, sharey="row")
    for (whole, slow), example in zip(axes.T, examples, strict=True):
        arrays, channel = example.arrays, example.channels.iloc[example.bold]
        shown = sample_window(arrays["times_s"], example.window_s)
        recorded_uv = (arrays["first_trials_uv"][:, example.bold], arrays["evoked_uv"][example.bold])
        band = (example.row["sfreq_hz"], None, settings.slow_hz, settings.slow_order)
        slow_uv = tuple(butterworth(one.astype(float), *band) for one in recorded_uv)
        for panel, (trials_uv, mean_uv) in ((whole, recorded_uv), (slow, slow_uv)):
            draw_lines(panel, times_s := arrays["times_s"][shown], trials_uv[:, shown])
            panel.plot(times_s, mean_uv[shown], color=example.colour)
            time_axis(panel, times_s)
        peak = abs(arrays["times_s"] - channel["slow_latency_s"]).argmin()
        slow.plot(channel["slow_latency_s"], slow_uv[1][peak], "o", color=INK, markersize=3)
        if channel.notna().get("off_end_s"):
            slow.axvspan(channel["off_start_s"], channel["off_end_s"], color=QUIET, alpha=0.15, linewidth=0)
        set_title(whole, example.title, channel["channel"])
        whole.set_ylabel("EEG (µV)")
        slow.set_ylabel(f"Below {settings.slow_hz:g} Hz (µV)")
    label_once(axes, x=True)
    return figure
