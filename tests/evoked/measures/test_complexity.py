from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.core.seeds import generator
from hypnoflow.evoked.complexity import pcist
from hypnoflow.evoked.measures.complexity import Counted, count_recording, score_pcist
from hypnoflow.evoked.measures.record import Measures
from hypnoflow.evoked.measures.trials import Trials
from hypnoflow.evoked.plan.pcist_settings import PcistSettings
from hypnoflow.evoked.shams import sham_responses
from tests.evoked.measures.test_recording import FACTS, TIMES_S

SETTINGS = PcistSettings(min_snr=1.1, n_shams=19, sliding={"span": (0, 0.4), "width": 0.2, "step": 0.1})


def saved_and_loaded(trials, folder):
    adapter = Adapter("evoked")
    count_recording(trials, SETTINGS, adapter, partial(generator, 0)).save(folder)
    return Counted.load(folder), adapter.notes


def scored(counted, k):
    measures = Measures([])
    score_pcist(counted, SETTINGS.model_copy(update={"k": k}), measures, Notes(), generator(0))
    return measures


@pytest.mark.parametrize("k", [0, 0.9, 2])
def test_saved_counts_give_pcist_for_any_k(tmp_path, rng, k):
    eeg_uv = rng.normal(size=(12, 4, len(TIMES_S)))
    eeg_uv += np.sin(2 * np.pi * np.outer([5, 9, 13, 17], TIMES_S)) * (TIMES_S > 0)
    counted, _ = saved_and_loaded(Trials(eeg_uv, None, list("ABCD"), TIMES_S, FACTS), tmp_path)
    measures, direct = scored(counted, k), partial(pcist, times=TIMES_S, k=k, min_snr=1.1)
    evoked_uv, shams = eeg_uv.mean(axis=0), sham_responses(eeg_uv, 19, generator(0, "shams"))
    assert measures.of_recording["pcist"] == direct(evoked_uv).value > 0
    assert measures.of_recording["pcist_full"] == direct(evoked_uv, response=(0, 0.6)).value
    assert measures.of_recording["pcist_sham"] == pytest.approx(np.mean([direct(one).value for one in shams]))
    windows = [(0, 0.2), (0.1, 0.3), (0.2, 0.4)]
    assert [row["pcist"] for row in measures.over_time] == [
        direct(evoked_uv, response=one).value for one in windows
    ]


def test_trials_without_a_baseline_count_nothing_and_say_why(tmp_path, rng):
    times_s, facts = TIMES_S[TIMES_S >= 0], replace(FACTS, limits=replace(FACTS.limits, epoch_s=(0, 2)))
    trials = Trials(rng.normal(size=(12, 2, len(times_s))), None, list("AB"), times_s, facts)
    counted, notes = saved_and_loaded(trials, tmp_path)
    assert scored(counted, 1.2) == Measures([])
    assert list(notes.unavailable) == ["PCIst", "PCIst over time"]
