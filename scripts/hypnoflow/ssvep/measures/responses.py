"""The kernels applied to one block with its settings."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np

from hypnoflow.core.errors import UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.threads import Scatter
from hypnoflow.dsp import multitaper
from hypnoflow.dsp.trial_arrays import TrialArray, by_channels
from hypnoflow.dsp.windows import band_rows
from hypnoflow.io.scratch import each_trial
from hypnoflow.ssvep import tagging
from hypnoflow.ssvep.detection import FEWEST_TRIALS
from hypnoflow.ssvep.measures.preprocessing import Block
from hypnoflow.ssvep.measures.presence import TagResponse, block_controls
from hypnoflow.ssvep.on_off import predicted_response
from hypnoflow.ssvep.plan.blocks import tags_of
from hypnoflow.ssvep.plan.settings import FeatureSettings, TaperSettings
from hypnoflow.ssvep.snr_model import noise_floor_db, predicted_coherence

_SHOWN_HZ = 100


@dataclass
class Measures:
    """The rows and arrays of one block."""

    of_block: dict[str, Any] = field(default_factory=dict)
    power: list[dict[str, Any]] = field(default_factory=list)
    coherence: list[dict[str, Any]] = field(default_factory=list)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    controls: list[dict[str, Any]] = field(default_factory=list)


class BlockMeasurer:
    """Gathers the measures of one block in `found`."""

    def __init__(
        self,
        block: Block,
        top_hz: float,
        settings: FeatureSettings,
        adapter: Adapter,
        passband_hz: tuple[float, float] = (0.0, np.inf),
        scatter: Scatter = map,
    ) -> None:
        self._passband_hz, self._scatter = passband_hz, scatter
        self._block, self._settings, self._adapter, self._top_hz = block, settings, adapter, top_hz
        n_samples = next(iter(block.trials.values())).shape[-1]
        every_hz = np.fft.rfftfreq(multitaper.padded_length(n_samples), 1 / block.sfreq_hz)
        needed_hz = [_SHOWN_HZ, 2 * max(tags_of(settings)) + 5, settings.noise.band[1]]
        needed_hz += [high_hz for _, high_hz in settings.spontaneous_bands.values()]
        self._hz = every_hz[every_hz <= min(max(needed_hz), top_hz)]
        self._pairs = np.triu_indices(len(block.channels), 1)
        counts = {"n_trials": sum(map(len, block.trials.values())), "n_channels": len(block.channels)}
        self.found = Measures(counts | {"sfreq_hz": block.sfreq_hz})
        self.found.arrays |= {
            "channels": np.array(block.channels),
            "stimuli": np.array(list(block.trials)),
            "frequencies_hz": self._hz,
        }
        self.found.arrays["times_s"] = settings.trial[0] + np.arange(n_samples) / block.sfreq_hz
        self._shown: dict[int, list[TagResponse]] = {}
        self._quiet_db = np.full((len(block.channels), len(self._hz)), np.nan)
        self._quiet_coherence = np.broadcast_to(np.nan, (len(self._pairs[0]), len(self._hz)))

    def spontaneous(self) -> None:
        """Measure power and coherence before the first flicker."""
        if not len(stretches := self._block.spontaneous):
            raise UnavailableError("no stretch of a trial's length lies before the first flicker")
        self._quiet_db = self._mean_db(stretches, self._settings.power)
        self._quiet_coherence = self._coherence(stretches)
        is_left = (self._hz >= self._passband_hz[0]) & (self._hz <= self._passband_hz[1])
        left_db = np.where(is_left, self._quiet_db, np.nan)
        self.found.arrays |= {
            "spontaneous_uv": by_channels(lambda own: own[:1], stretches)[0],
            "spontaneous_db": left_db,
        }
        for name, band_hz in self._settings.spontaneous_bands.items():
            with self._adapter.notes.attempt(f"spontaneous {name} band"):
                held_hz = self._held(f"spontaneous_bands.{name}", band_hz)
                self.found.of_block[f"spontaneous_{name}_db"] = self._quiet_db[
                    :, band_rows(self._hz, held_hz)
                ].mean()

    def responses(self) -> None:
        """Measure each stimulus. Call `spontaneous` first, as responses are compared with it."""
        settings, channels, notes = self._settings, self._block.channels, self._adapter.notes
        shown_hz = tagging.harmonics(tags_of(settings), self._hz[-1])
        spectra: dict[str, np.ndarray] = {}
        for place, (label, trials) in enumerate(self._block.trials.items()):
            responses, coherence = list(self._responses_of(label)), self._coherence(trials)
            mean_db, spreads_db = self._power_and_spreads(trials, [bins for _, bins in responses])
            signal_db = self._mean_db(trials, settings.coherence)
            noise_db, modelled_uv = np.full_like(signal_db, np.nan), np.full(trials.shape[1:], np.nan)
            with notes.attempt("SNR"):
                band_hz = self._held("noise.band", settings.noise.band)
                noise_db = noise_floor_db(self._hz, signal_db, band_hz, shown_hz, settings.noise.margin_hz)
            with notes.attempt("On/Off model"):
                modelled_uv = self._on_off_prediction(label, trials.shape[-1])
            of_channels = {
                "power_db": mean_db,
                "evoked_db": mean_db - self._quiet_db,
                "signal_db": signal_db,
                "noise_db": noise_db,
                "snr_db": signal_db - noise_db,
                "predicted_db": self._power_db(modelled_uv, settings.power),
            }
            for (key, bins), spread_db in zip(responses, spreads_db.T, strict=True):
                values = {name: _mean_at(spectrum, bins) for name, spectrum in of_channels.items()}
                values["trial_sd_db"] = spread_db
                if bins.size:
                    values |= self._tag_response(trials, key, shown_hz).columns
                self.found.power += _rows(key | {"n_trials": len(trials)}, {"channel": channels} | values)
                if key["shown"]:
                    names = {
                        place: np.array(channels)[rows]
                        for place, rows in zip(("first", "second"), self._pairs, strict=True)
                    }
                    at_tag, quiet = _mean_at(coherence, bins), _mean_at(self._quiet_coherence, bins)
                    self.found.coherence += _rows(
                        key, names | {"coherence": at_tag, "evoked": at_tag - quiet}
                    )
            shown = of_channels | {
                "mean_uv": _mean(trials),
                "modelled_uv": modelled_uv,
                "coherence": coherence,
            }
            shown["predicted_coherence"] = self._predicted_coherence(of_channels["snr_db"])
            for name, values_of in shown.items():
                if name not in spectra:
                    spectra[name] = np.empty((len(self._block.trials), *values_of.shape), np.float32)
                spectra[name][place] = values_of
        self.found.arrays |= spectra

    def controls(self, rng: np.random.Generator) -> None:
        """Test the block's mean response at each harmonic against surrogates. Call `responses` first."""
        for harmonic, shown in self._shown.items():
            rows = block_controls(shown, harmonic, self._settings.n_surrogates, rng)
            self.found.controls += rows
            self.found.of_block[f"f{harmonic}_p"] = rows[-1]["p"]
        if min(map(len, self._block.trials.values())) < FEWEST_TRIALS:
            self._adapter.notes.unavailable["p_response"] = f"it needs {FEWEST_TRIALS} trials of a stimulus"

    def _held(self, key: str, band_hz: tuple[float, float]) -> tuple[float, float]:
        """Return the part of a band that the rate and the recording's filters leave."""
        sampled_hz = self._adapter.clip(key, band_hz, (0, self._top_hz), "Hz", "the signal")
        return self._adapter.within_filters(key, sampled_hz, self._passband_hz)

    def _tag_response(self, trials: TrialArray, key: dict[str, Any], tags_hz: list[float]) -> TagResponse:
        settings, frequency_hz = self._settings, key["harmonic"] * key["tag_hz"]
        lines_hz = [*tags_hz, settings.line_hz or 0]
        response = TagResponse.of(trials, self._block.sfreq_hz, frequency_hz, lines_hz, settings.neighbours)
        if key["shown"]:
            self._shown.setdefault(key["harmonic"], []).append(response)
        return response

    def _responses_of(self, label: str) -> Iterator[tuple[dict[str, Any], np.ndarray]]:
        """Yield the key and bins of every tag of the study and its double, shown or not."""
        stimulus, half_hz = self._settings.stimuli[label], self._settings.half_width_hz
        for tag_hz, harmonic in product(tags_of(self._settings), (1, 2)):
            bins = tagging.tag_bins(self._hz, harmonic * tag_hz, half_hz)
            if harmonic * tag_hz >= self._top_hz:
                self._adapter.notes.unavailable[f"f2 of {tag_hz:g} Hz"] = "it lies above the Nyquist limit"
                bins = bins[:0]
            elif not self._passband_hz[0] <= harmonic * tag_hz <= self._passband_hz[1]:
                name = f"f{harmonic} of {tag_hz:g} Hz"
                self._adapter.notes.unavailable[name] = "it lies beyond the recording's filters"
                bins = bins[:0]
            elif harmonic == 2 and self._settings.is_notched(2 * tag_hz):
                self._adapter.notes.unavailable[f"f2 of {tag_hz:g} Hz"] = "it is removed with the mains hum"
                bins = bins[:0]
            side = stimulus.side_of(tag_hz)
            key = {"stimulus": label, "tag_hz": tag_hz, "harmonic": harmonic, "side": side}
            yield key | {"shown": tag_hz in stimulus.tags_hz.values()}, bins

    def _on_off_prediction(self, label: str, n_samples: int) -> np.ndarray:
        """Return the On/Off model's response to a stimulus, or NaN if it has none.

        The slow flicker is on every panel, so it predicts only a stimulus that has one tag on all of them.
        """
        block, stimulus, trial = self._block, self._settings.stimuli[label], self._settings.trial
        if not len(block.cycles):
            raise UnavailableError("the recording has no slow flicker (ssvep.slow_flicker)")
        half = block.cycles.shape[-1] // 2
        cycle = _mean(block.cycles)
        on, off = cycle[:, :half], cycle[:, -half:]
        self.found.arrays |= {"cycle_uv": cycle, "on_uv": on, "off_uv": off}
        if stimulus.left != stimulus.right or trial[0] < 0:
            return np.full((len(on), n_samples), np.nan)
        tag_hz, first = next(iter(stimulus.tags_hz.values())), round(trial[0] * block.sfreq_hz)
        duration_s = (first + n_samples) / block.sfreq_hz
        modelled = predicted_response(on, off, block.sfreq_hz, tag_hz, duration_s)[:, first:]
        balanced = predicted_response(on, -on, block.sfreq_hz, tag_hz, duration_s)[:, first:]
        self.found.arrays.setdefault("balanced_db", self._power_db(balanced, self._settings.power))
        self.found.arrays.setdefault("modelled_stimulus", np.array(label))
        return modelled - modelled.mean(axis=-1, keepdims=True)

    def _power_db(self, stretches: np.ndarray, tapers: TaperSettings) -> np.ndarray:
        _, level_db = tagging.power_db(
            stretches, self._block.sfreq_hz, tapers.time_bandwidth, tapers.n_tapers
        )
        return level_db[..., : len(self._hz)]

    def _mean_db(self, stretches: TrialArray, tapers: TaperSettings) -> np.ndarray:
        return by_channels(
            lambda own: self._power_db(own, tapers).mean(axis=0), stretches, self._scatter, axis=0
        )

    def _power_and_spreads(self, trials: TrialArray, tags: list[np.ndarray]) -> list[np.ndarray]:
        """Return each channel's mean spectrum, and its SD over trials at the bins of each tag."""

        def of_block(own: np.ndarray) -> np.ndarray:
            trial_db = self._power_db(own, self._settings.power)
            at_tags = np.stack([_mean_at(trial_db, bins) for bins in tags], axis=-1)
            spreads_db = at_tags.std(axis=0, ddof=1) if len(own) > 1 else np.full_like(at_tags[0], np.nan)
            return np.hstack([trial_db.mean(axis=0), spreads_db])

        return np.hsplit(by_channels(of_block, trials, self._scatter, axis=0), [len(self._hz)])

    def _coherence(self, stretches: TrialArray) -> np.ndarray:
        tapers = self._settings.coherence
        return tagging.mean_coherence(
            each_trial(stretches), tapers.time_bandwidth, tapers.n_tapers, len(self._hz), self._scatter
        )

    def _predicted_coherence(self, snr_db: np.ndarray) -> np.ndarray:
        """Return it for each pair, in single precision, as it is only drawn."""
        pairs = (predicted_coherence(own, snr_db[row + 1 :]) for row, own in enumerate(snr_db))
        return np.concatenate([one.astype(np.float32) for one in pairs])


def _mean(stretches: TrialArray) -> np.ndarray:
    return by_channels(lambda own: own.mean(axis=0), stretches, axis=0)


def _mean_at(spectra: np.ndarray, bins: np.ndarray) -> np.ndarray:
    return spectra[..., bins].mean(axis=-1) if bins.size else np.full(spectra.shape[:-1], np.nan)


def _rows(key: dict[str, Any], columns: dict[str, Any]) -> list[dict[str, Any]]:
    return [key | dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]
