"""Step: one recording to its loudness."""

from pathlib import Path

from hypnoflow.toy.loudness import loudness
from hypnoflow.toy.plan.settings import ToySettings

from hypnoflow.core.notes import Notes
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.json_files import write_json


def run(*, ingested: Path, settings: ToySettings, chosen: frozenset[str], folder: Path) -> None:
    signal = load_signal(ingested)
    with Notes(signal.notices).saved_in(folder):
        traces_uv = 1e6 * signal.data.get_data(signal.brain_channels)
        write_json(folder / "values.json", {"loudness_uv": loudness(traces_uv, settings.percentile)})
