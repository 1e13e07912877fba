"""Dead channels, coarse steps and the reasons of exclusions."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hypnoflow.core.errors import ExcludedError
from hypnoflow.core.notes import Adapter, Notes
from hypnoflow.states.measures.depth import DepthMeasurer
from hypnoflow.states.measures.faults import find_faults
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow, plan_windows, span_of
from tests.states.studies import signal_of

NAMES = ["Fp1", "Fp2", "F7", "F8"]


def noise_uv():
    return np.random.default_rng(0).normal(0, 20, (4, 6000))


def half_suppressed_uv(step_uv):
    quiet_uv = np.sin(np.arange(6000) / 40) ** 5 * 2.5
    return np.round(np.where(np.arange(6000) % 1000 < 500, noise_uv(), quiet_uv) / step_uv) * step_uv


def examine(traces_uv, chosen=(), **options):
    """Return the faults of six windows, their mean suppression ratio, and the notices."""
    signal, adapter = signal_of(traces_uv, NAMES), Adapter("states", frozenset(chosen))
    options = SpectrogramSettings(window=10, step=10, resample=None, frequencies=(1, 40), **options)
    plan, span_s = plan_windows(signal, SheetRow(), options, adapter), span_of(signal, SheetRow())
    faults = find_faults(signal, plan, span_s, np.zeros(6, bool), options, adapter)

    def suppression_ratio():
        measurer = DepthMeasurer(signal, plan, span_s, options.depth, adapter, None, faults.rounded_flat_s)
        return measurer.columns(faults.left_out == "")["suppression_ratio"].mean()

    return faults, suppression_ratio, " ".join(adapter.notes.notices)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda trace: 0 * trace,
        lambda trace: np.nan * trace,
        lambda trace: 1e-5 * trace,
        lambda trace: trace.clip(-5, 5),
        lambda trace: np.round(trace / 60),
        lambda trace: trace * (np.arange(6000) < 2000),
    ],
    ids=["flat", "missing", "silent", "saturated", "flickering", "falls off"],
)
def test_a_dead_channel_is_named_and_costs_no_window(spoil):
    traces_uv = noise_uv()
    traces_uv[2] = spoil(traces_uv[2])
    faults, _, notices = examine(traces_uv)
    assert (faults.channels, set(faults.left_out), faults.rounded_flat_s) == (
        ["Fp1", "Fp2", "F8"],
        {""},
        None,
    )
    assert "channel 'F7' is left out" in notices


def test_a_brief_fault_costs_its_window_and_a_shared_one_is_no_channels():
    traces_uv = noise_uv()
    traces_uv[:, 2500:], traces_uv[1, 100:300] = 0, 0
    faults, _, notices = examine(traces_uv)
    assert (faults.channels, np.flatnonzero(faults.left_out == "").tolist()) == (NAMES, [1])
    assert "channel 'Fp2' costs windows" in notices


@settings(max_examples=15)
@given(st.lists(st.booleans(), min_size=24, max_size=24))
def test_a_kept_window_is_sound_in_every_kept_channel(spoilt):
    is_spoilt, traces_uv = np.reshape(spoilt, (4, 6)), noise_uv()
    traces_uv.reshape(4, 6, -1)[is_spoilt, 400:600] = np.nan
    faults = examine(traces_uv)[0]
    is_lost = is_spoilt[[NAMES.index(name) for name in faults.channels]].any(axis=0)
    assert (faults.left_out == "dropout").tolist() == is_lost.tolist()
    assert (faults.exclusion is not None) == is_lost.all()


def test_an_exclusion_names_its_channels_and_its_rule():
    reason = examine(noise_uv().clip(-20, 20))[0].exclusion
    assert "6 are clipped in Fp1, Fp2, F7, F8 (states.artifacts.clipped_share)" in reason


@pytest.mark.parametrize("options", [{}, {"artifacts": None}])
@pytest.mark.parametrize("step_uv", [2, 4])
def test_coarse_steps_leave_the_suppression_ratio_as_it_is(step_uv, options):
    _, suppression_ratio, notices = examine(half_suppressed_uv(step_uv), **options)
    assert suppression_ratio() == pytest.approx(0.5, abs=0.03)
    assert f"steps of {step_uv} µV" in notices


def test_a_monitors_pause_that_flickers_by_one_microvolt_is_a_dropout():
    traces_uv = noise_uv().round()
    traces_uv[:, 1100:1900] = 0
    traces_uv[:, 1200:1900:100] = 1
    faults, _, notices = examine(traces_uv)
    assert (np.flatnonzero(faults.left_out).tolist(), notices) == ([1], "")


def test_flat_stretches_without_flicker_are_dropouts_until_the_user_says_otherwise():
    faults, _, notices = examine(half_suppressed_uv(8))
    assert set(faults.left_out) == {"dropout"}
    for text in (notices, faults.exclusion):
        assert "steps of 8 µV" in text
        assert "states.artifacts.flat" in text
    suppression_ratio = examine(half_suppressed_uv(8), ["artifacts.flat"], artifacts={"flat": 8})[1]
    assert suppression_ratio() == pytest.approx(0.5, abs=0.03)


def test_a_bad_one_of_the_named_channels_is_left_out():
    signal, notes = signal_of(noise_uv(), NAMES), Notes()
    options, row = SpectrogramSettings(channels=["Fp1", "F7"]), SheetRow(bads=("F7",))
    assert plan_windows(signal, row, options, Adapter("states", notes=notes)).channels == ["Fp1"]
    assert any("'F7'" in notice for notice in notes.notices)
    with pytest.raises(ExcludedError, match="marked as bad in it: F7"):
        plan_windows(signal, row, SpectrogramSettings(channels="F7"), Adapter("states"))
