"""Traces and spectra of one subject, and both models at work on them."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullLocator

from hypnoflow.core.errors import UnavailableError
from hypnoflow.io.labels import channel_keys
from hypnoflow.plot.panels import flow, grid, largest, log_axes, name_ticks
from hypnoflow.plot.style import DIVERGING, FAINT, INK, ORANGE, PINK, level_label
from hypnoflow.ssvep.figures.results import HARMONIC_COLOURS, PAGE_INCHES, Example, Results
from hypnoflow.ssvep.plan.measures import MEASURES

_SHOWN_S, _RESPONSE = 0.5, "Response (µV)"
_FREQUENCY, _POWER, _SNR = map(MEASURES.label, ("frequency_hz", "power_db", "snr_db"))


def traces(results: Results) -> Figure:
    """Draw the spontaneous activity of every channel in one example recording."""
    example = results.with_array("spontaneous_uv", "spontaneous activity")[0]
    figure, (axes,) = flow(1, panel_inches=(3.5, 3))
    times_s = example.arrays["times_s"]
    _draw_stack(axes, example, times_s - times_s[0], example.arrays["spontaneous_uv"])
    return figure


def responses(results: Results) -> Figure:
    """Draw the response to one stimulus: its traces, its spectra, and its tags over channels."""
    example = results.examples[0]
    arrays, stimulus = example.arrays, results.shown_stimulus(example)
    figure, ((stack, spectra, tags),) = grid(
        1, 3, (PAGE_INCHES / 3, 2.9), sharey=True, width_ratios=(1.3, 1.1, 0.9)
    )
    _draw_stack(stack, example, arrays["times_s"], arrays["mean_uv"][stimulus])
    stack.set_title(f"{stack.get_title()}\nMean response to stimulus {arrays['stimuli'][stimulus]}")
    rows = results.power[(results.power["recording"] == example.row["recording"]) & results.power["shown"]]
    rows = rows[rows["stimulus"] == arrays["stimuli"][stimulus]]
    name = "evoked_db" if "spontaneous_db" in arrays else "snr_db"
    label = MEASURES.label(name)
    shown = _shown_frequencies(results, example)
    values = arrays[name][stimulus][:, shown]
    hz, limits = arrays["frequencies_hz"][shown], (-largest([values]), largest([values]))
    image = spectra.pcolormesh(hz, range(len(values)), values, cmap=DIVERGING, clim=limits, rasterized=True)
    figure.colorbar(image, ax=spectra)
    spectra.set(xlabel=_FREQUENCY, title=label)
    places = {channel: place for place, channel in enumerate(channel_keys(arrays["channels"].tolist()))}
    for (tag_hz, harmonic), own in rows.groupby(["tag_hz", "harmonic"]):
        colour, legend = HARMONIC_COLOURS[harmonic], f"f{harmonic}, {harmonic * tag_hz:g} Hz"
        heights = [places[key] for key in channel_keys(own["channel"].tolist())]
        tags.errorbar(own[name], heights, xerr=own["trial_sd_db"], fmt=".-", color=colour, label=legend)
        spectra.plot(
            harmonic * tag_hz, 1, "v", color=colour, transform=spectra.get_xaxis_transform(), clip_on=False
        )
    tags.set(xlabel=label, title=f"Mean ± SD\nof {rows['n_trials'].iloc[0]} trials")
    figure.legend(loc="outside lower right", ncols=4)
    return figure


def snr_spectra(results: Results) -> Figure:
    """Draw one channel's SNR spectrum under each stimulus, with the tags and their doubles marked."""
    example = results.examples[0]
    arrays, shown = example.arrays, _shown_frequencies(results, example)
    if np.isnan(arrays["snr_db"]).all():
        raise results.why_not("SNR")
    figure, axes = flow(len(arrays["stimuli"]), 4, (PAGE_INCHES / 4, 1.5), sharex=True, sharey=True)
    for panel, label, snr_db in zip(axes, arrays["stimuli"], arrays["snr_db"], strict=True):
        for harmonic, colour in HARMONIC_COLOURS.items():
            hz = harmonic * results.power["tag_hz"].unique()
            panel.vlines(hz, 0, 1, colour, ":", linewidth=0.6, transform=panel.get_xaxis_transform())
        panel.plot(arrays["frequencies_hz"][shown], snr_db[example.channel, shown], color=INK, linewidth=0.8)
        own = results.power[(results.power["stimulus"] == label) & results.power["shown"]]
        tags = " and ".join(f"{tag_hz:g}" for tag_hz in own["tag_hz"].unique())
        panel.set_title(f"Stimulus {label}\n{tags} Hz", fontsize=7.5)
        panel.tick_params(labelbottom=True)
    figure.supxlabel(f"{_FREQUENCY}; {example.title}, channel {example.channel_name}", fontsize=8)
    figure.supylabel(_SNR, fontsize=8)
    return figure


def on_off(results: Results) -> Figure:
    """Draw the On/Off model's steps, from the slow cycle to its predictions, without and with the drug."""
    examples = results.with_array("balanced_db", "On/Off model")
    figure = Figure(figsize=(PAGE_INCHES, 5.8), layout="constrained")
    parts, courses, spectra = figure.subfigures(3, 1, squeeze=False)[:, 0]
    _draw_model_parts(results, examples[0], *parts.subplots(1, 3))
    traces = courses.subplots(1, len(examples), sharey=True, squeeze=False)[0]
    model, observed = spectra.subplots(1, 2, sharey=True)
    for trace, example in zip(traces, examples, strict=True):
        arrays, shown = example.arrays, _shown_frequencies(results, example)
        own = (arrays["stimuli"].tolist().index(str(arrays["modelled_stimulus"])), example.channel)
        early, condition = (
            arrays["times_s"] < arrays["times_s"][0] + _SHOWN_S,
            level_label(example.row["condition"]),
        )
        trace.plot(
            arrays["times_s"][early],
            arrays["mean_uv"][own][early],
            color=example.colour,
            lw=1.6,
            label="observed",
        )
        trace.plot(
            arrays["times_s"][early], arrays["modelled_uv"][own][early], color=INK, lw=0.6, label="model"
        )
        trace.set_title(f"Stimulus {arrays['modelled_stimulus']}, {condition}", loc="left")
        trace.set_xlabel(MEASURES.label("time_s"))
        for panel, name in ((model, "predicted_db"), (observed, "power_db")):
            hz = arrays["frequencies_hz"][shown]
            panel.plot(hz, arrays[name][own][shown], color=example.colour, lw=0.8, label=condition)
    traces[0].set_ylabel(_RESPONSE)
    model.set(title="Model", xlabel=_FREQUENCY, ylabel=_POWER)
    observed.set(title="Observed", xlabel=_FREQUENCY)
    for panel in (traces[-1], observed):
        panel.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1)
    return figure


def _draw_model_parts(results: Results, example: Example, cycle: Axes, pulses: Axes, spectrum: Axes) -> None:
    """Draw the response to slow flicker, its two halves, and what the model makes of them."""
    arrays, channel = example.arrays, example.channel
    step_s, cycle_uv = np.diff(arrays["times_s"][:2])[0], arrays["cycle_uv"][channel]
    cycle.plot(step_s * np.arange(len(cycle_uv)), cycle_uv, color=example.colour, linewidth=0.8)
    cycle.set(
        title=f"{example.title}, channel {example.channel_name}",
        xlabel="Time in the slow cycle (s)",
        ylabel=_RESPONSE,
    )
    on, off = (arrays[name][channel][: round(0.15 / step_s)] for name in ("on_uv", "off_uv"))
    for values, colour, label in ((on, PINK, "On"), (off, ORANGE, "Off"), (-on, FAINT, "−On")):
        pulses.plot(step_s * np.arange(len(values)), values, color=colour, label=label)
    pulses.set(xlabel="Time from the edge (s)", ylabel=_RESPONSE)
    stimulus, shown = (
        arrays["stimuli"].tolist().index(str(arrays["modelled_stimulus"])),
        _shown_frequencies(results, example),
    )
    curves = (
        (arrays["balanced_db"], FAINT, "Off = −On"),
        (arrays["predicted_db"][stimulus], INK, "real Off"),
    )
    for values, colour, label in curves:
        spectrum.plot(
            arrays["frequencies_hz"][shown], values[channel, shown], color=colour, label=label, lw=0.8
        )
    spectrum.set(xlabel=_FREQUENCY, ylabel="Model's power (dB)")
    for panel in (pulses, spectrum):
        panel.legend(ncols=3, loc="lower center", bbox_to_anchor=(0.5, 0.98), handlelength=1, columnspacing=1)


def snr_model(results: Results) -> Figure:
    """Draw two channels' power, fitted noise and SNR, and their observed and predicted coherence."""
    example = results.examples[0]
    arrays = example.arrays
    stimulus = results.shown_stimulus(example)
    shown = _shown_frequencies(results, example)
    n_channels, hz = len(arrays["channels"]), arrays["frequencies_hz"][shown]
    if n_channels < 2:
        raise UnavailableError("coherence needs two channels")
    pair = sorted([example.channel, (example.channel + max(n_channels // 3, 1)) % n_channels])
    figure, ((spectra, ratios, coherence),) = grid(1, 3, (PAGE_INCHES / 3, 2.2))
    for channel, colour in zip(pair, (PINK, ORANGE), strict=True):
        label = f"channel {arrays['channels'][channel]}"
        spectra.plot(hz, arrays["signal_db"][stimulus, channel, shown], color=colour, label=label)
        spectra.plot(hz, arrays["noise_db"][stimulus, channel, shown], color=colour, linestyle="--")
        ratios.plot(hz, arrays["snr_db"][stimulus, channel, shown], color=colour)
    row = list(zip(*np.triu_indices(n_channels, 1), strict=True)).index((pair[0], pair[1]))
    observed, predicted = results.of_pair(example, stimulus, row)
    coherence.plot(hz, observed[shown], color=FAINT, label="observed")
    coherence.plot(hz, predicted[shown], color=INK, label="predicted")
    log_axes(spectra, "x")
    spectra.xaxis.set(major_locator=LogLocator(subs=(1, 3)), minor_locator=NullLocator())
    spectra.set(
        title=f"{example.title}, stimulus {arrays['stimuli'][stimulus]}", xlabel=_FREQUENCY, ylabel=_POWER
    )
    ratios.set(xlabel=_FREQUENCY, ylabel=_SNR)
    coherence.set(xlabel=_FREQUENCY, ylabel=MEASURES.label("coherence"), ylim=(0, 1.02))
    figure.legend(loc="outside lower center", ncols=4)
    return figure


def video_frames(results: Results) -> Figure:
    """Draw two consecutive video frames and their difference, for each example recording."""
    examples = results.with_array("frames", "movement")
    changes = [np.abs(np.diff(one.arrays["frames"].astype(float), axis=0))[0] for one in examples]
    figure, axes = grid(len(examples), 3, (1.8, 1.4), subplot_kw={"xticks": [], "yticks": []})
    for row, example, change in zip(axes, examples, changes, strict=True):
        for panel, frame, title in zip(row, example.arrays["frames"], ("A frame", "The next"), strict=False):
            panel.imshow(frame, "gray", clim=(0, 255))
            panel.set_title(title)
        image = row[2].imshow(change, "magma", clim=(0, largest(changes)))
        row[2].set_title("Their difference")
        row[0].set_ylabel(example.title)
    figure.colorbar(image, ax=axes[:, 2], label="Difference (grey levels)")
    return figure


def _shown_frequencies(results: Results, example: Example) -> np.ndarray:
    """Return a mask of the frequencies from 1 Hz to a little above twice the highest tag."""
    frequencies_hz = example.arrays["frequencies_hz"]
    return np.asarray((frequencies_hz >= 1) & (frequencies_hz <= 2.3 * results.power["tag_hz"].max()))


def _draw_stack(axes: Axes, example: Example, times_s: np.ndarray, traces_uv: np.ndarray) -> None:
    """Draw the channels' traces one below the other."""
    gap_uv = 1.6 * largest([traces_uv])
    axes.plot(times_s, np.arange(len(traces_uv)) - traces_uv.T / gap_uv, color=example.colour, linewidth=0.5)
    name_ticks(axes, example.arrays["channels"].tolist(), "y")
    axes.set_ylim(len(traces_uv) - 0.3, -0.7)
    axes.set(title=example.title, xlabel=MEASURES.label("time_s"), ylabel=f"Channel ({gap_uv:.0f} µV apart)")
