import json
import math

import numpy as np
import pytest
from edfio import Edf, EdfSignal

from hypnoflow.io import ingest
from hypnoflow.io.ephys import open_signal
from hypnoflow.io.ingested import load_signal
from hypnoflow.io.mixing import Mixing, mixed
from hypnoflow.io.passband import parse_prefilter
from hypnoflow.io.settings import ReadSettings


def write_edf(file, **prefilters):
    uv = np.random.default_rng(0).normal(0, 20, 512)
    file.parent.mkdir(parents=True, exist_ok=True)
    signals = [
        EdfSignal(uv, 256, label=name, physical_dimension="uV", prefiltering=text)
        for name, text in prefilters.items()
    ]
    Edf(signals).write(file)
    return file


@pytest.mark.parametrize(
    ("text", "band_hz"),
    [
        ("HP:0.1Hz LP:75Hz N:50Hz", (0.1, 75)),
        ("HP: DC; LP: 417 Hz", (0, 417)),
        ("HP:0,500 Hz LP:1.5kHz", (0.5, 1500)),
        ("HP:0.3s LP:0", (1 / (0.6 * math.pi), math.inf)),
        ("LFF=1 HFF=70", (1, 70)),
        ("No filtering, help 3", (0, math.inf)),
    ],
)
def test_the_words_of_an_edf_header_give_the_band(text, band_hz):
    assert parse_prefilter(text) == pytest.approx(band_hz)


def test_the_brain_channels_band_survives_ingest_and_cleaning(tmp_path):
    file = write_edf(tmp_path / "a.edf", C3="HP:0.3Hz LP:35Hz", C4="HP:0.3Hz LP:70Hz", ECG="HP:1Hz LP:15Hz")
    ingest.run(source=file, folder=tmp_path / "ingested", settings=ReadSettings(rename={"C3": "left"}))
    signal = load_signal(tmp_path / "ingested")
    assert mixed(signal, Mixing.unchanged(signal, [])).passband_hz == (0.3, 35)
    assert any("those of left leave 0.3 to 35 Hz" in notice for notice in signal.notices)
    assert open_signal(file, ReadSettings(passband=(0, 500))).passband_hz == (0, 128)


@pytest.mark.parametrize(
    ("cutoffs", "filters", "band_hz"),
    [
        ("n/a\tn/a", "n/a", (0, 128)),
        ("0.5\t40", {}, (0.5, 40)),
        ("40\t0.5", {}, (0.5, 40)),
        ("0.5\t500", {"Anti-aliasing filter": {"half-amplitude cutoff (Hz)": 60, "Order": 2}}, (0.5, 60)),
        ("n/a\tn/a", {"Band-pass": {"Frequencies": [1, "30 Hz"]}, "Notch": {"Frequency": 50}}, (1, 30)),
    ],
)
def test_bids_sidecars_state_the_band(tmp_path, cutoffs, filters, band_hz):
    file = write_edf(tmp_path / "sub-1/eeg/sub-1_task-a_eeg.edf", Cz="")
    (tmp_path / "dataset_description.json").write_text("{}")
    (tmp_path / "task-a_eeg.json").write_text(json.dumps({"SoftwareFilters": filters}))
    (tmp_path / "task-a_channels.tsv").write_text(f"name\tlow_cutoff\thigh_cutoff\nCz\t{cutoffs}\n")
    assert open_signal(file, ReadSettings()).passband_hz == band_hz
