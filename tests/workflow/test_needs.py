"""What rules ask of a cluster follows the sizes that the check has read from the headers."""

from types import SimpleNamespace

import mne
import numpy as np
import pytest

from hypnoflow.study.plan import Plan
from hypnoflow.workflow.needs import Needs
from hypnoflow.workflow.preflight import ready_study
from tests.studies import write_sheet, write_study


@pytest.fixture
def plan(tmp_path, rng):
    for name, n_channels in {"a": 4, "b": 10}.items():
        info = mne.create_info(n_channels, 1000, "eeg")
        raw = mne.io.RawArray(rng.normal(0, 1e-5, (n_channels, 36_000)), info, verbose="ERROR")
        raw.set_annotations(mne.Annotations(3 * np.arange(1, 11), 0, "stim"))
        raw.save(tmp_path / f"{name}_raw.fif", verbose="ERROR")
    sheet = write_sheet(tmp_path / "sheet.tsv", [{"subject": one, "path": f"{one}_raw.fif"} for one in "ab"])
    config = write_study(
        tmp_path, mine={"recordings": sheet, "analyses": ["evoked"], "evoked": {"epoch": [-1, 1]}}
    )
    return Plan(ready_study(config, {}, may_download=False))


def test_requests_grow_with_channels_trials_and_samples(plan):
    needs, first = Needs(plan), plan.study.datasets["mine"].rows[0].id
    own, whole = (SimpleNamespace(dataset="mine", get=more.get) for more in ({"recording": first}, {}))
    # Ten trials of 2 s are analysed at 500 Hz.
    assert needs.minutes(0, per_million_in_trials=1000)(own, 1) == 40
    assert needs.minutes(1, per_million=1000)(own, 2) == 2 * (1 + 144)
    assert needs.minutes(0, per_channel=1)(whole, 1) == 10
    assert needs.minutes(0, per_channel=1, of_all=True)(whole, 1) == 14
    assert needs.threads()(own) == 1
