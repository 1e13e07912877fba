"""One simulated fly's probe recording and video."""

from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import resample_poly

from hypnoflow.core.seeds import generator
from hypnoflow.io.open_ephys_writer import write_open_ephys
from hypnoflow.io.video import write_video
from hypnoflow.ssvep.simulate import cohort, model
from hypnoflow.study.simulation import SimulatedPart

_DEAD_SITES = {"fly03": 8}
_MAINS_HZ, _LED_VOLTS = 49.98, 3.0


def write_fly(folder: Path, part: SimulatedPart) -> dict[str, Any]:
    """Write the raw files into the folder, and return the truth that was planted in them."""
    size, rng = cohort.SIZES[part.size], generator(part.seed, "simulate", "ssvep", part.name)
    gains = rng.lognormal(0, 0.15) * rng.lognormal(0, 0.1, (model.N_CHANNELS, 1))
    lit, bipolar, frames, puffs_s, truth = [], [], [], [], {}
    for block in (row for row in cohort.blocks_of(size) if row.subject == part.name):
        depth = float(block.covariates["dose"]) / cohort.TOP_DOSE * part.has_effect
        start_s = block.start_s or 0
        trials = model.schedule(size, rng)
        vigour = (1 - depth) * rng.lognormal(0, 0.1)
        lit.append(model.panels(size, trials))
        bipolar.append(model.bipolar_uv(lit[-1], depth, gains, rng))
        frames.append(model.frames(size.block_s, vigour, rng))
        puffs_s += [start_s + puff_s for puff_s in cohort.PUFFS_S]
        truth[block.condition] = {
            "depth": depth,
            "vigour": vigour,
            "trials": [(start_s + onset_s, label) for onset_s, label in trials],
        }

    # Summed from the innermost site outwards; the outermost lies outside the eye, and has only noise.
    sites_uv = np.zeros((model.N_CHANNELS + 2, sum(one.shape[1] for one in bipolar)))
    np.concatenate(bipolar, axis=1, out=sites_uv[1:-1])
    for site in range(model.N_CHANNELS - 1, 0, -1):  # `cumsum` across long rows is several times slower
        sites_uv[site] += sites_uv[site + 1]
    n_samples, factor = sites_uv.shape[1], size.sfreq_hz // model.MODEL_HZ
    shared_uv = 3 * model.background_uv(1, n_samples, rng)[0]
    offsets_uv, hums_uv = rng.normal(0, 150, len(sites_uv)), rng.uniform(10, 60, len(sites_uv))
    hum = np.sin(2 * np.pi * _MAINS_HZ * np.arange(n_samples) / model.MODEL_HZ)
    for trace_uv, offset_uv, hum_uv in zip(sites_uv, offsets_uv, hums_uv, strict=True):
        trace_uv += shared_uv + offset_uv
        trace_uv += hum_uv * hum
    if part.name in _DEAD_SITES:
        sites_uv[_DEAD_SITES[part.name]] = 0
    write_open_ephys(
        folder / "probe",
        sfreq_hz=float(size.sfreq_hz),
        headstage_uv=(
            (f"CH{site + 1}", resample_poly(trace, factor, 1, padtype="line"))
            for site, trace in enumerate(sites_uv)
        ),
        adc_volts=(
            (f"ADC{side + 1}", np.repeat(_LED_VOLTS * panel + rng.normal(0, 0.03, n_samples), factor))
            for side, panel in enumerate(np.hstack(lit))
        ),
        pulses=np.rint(np.add.outer(puffs_s, [0, cohort.PUFF_S]) * size.sfreq_hz).astype(int),
        first_sample=int(rng.integers(5, 60) * size.sfreq_hz),
    )
    write_video(folder / "video.mp4", chain(*frames), model.FRAME_SHAPE, model.FRAME_HZ)
    return truth
