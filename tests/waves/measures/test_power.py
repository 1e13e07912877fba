import mne
import numpy as np
import pytest

from hypnoflow.core.errors import ExcludedError, InputError
from hypnoflow.core.notes import Adapter
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.waves.measures.power import band_powers, electrodes_of, plan_power
from hypnoflow.waves.plan.layout import build_layout
from hypnoflow.waves.plan.settings import LayoutSettings, SignalSettings
from hypnoflow.waves.plan.sources import Source
from tests.studies import stimulated_raw


def samples(*events, **row):
    signal = Signal("continuous", stimulated_raw(n_stimuli=200), list(events))
    settings = SignalSettings(periods={"sleep": "Sleeping"})
    return plan_power(signal, Source("a.fif", True, condition="sleep", **row), settings, Adapter("waves"))[0]


def test_a_condition_takes_the_span_of_its_event_unless_the_row_has_its_own():
    assert samples(Event(100, 300, "Sleeping")) == slice(20_000, 80_000)
    assert samples(Event(100, 300, "Sleeping"), start_s=10, stop_s=500) == slice(2000, 100_000)


def test_no_period_and_two_periods_are_told():
    with pytest.raises(ExcludedError, match="no period 'Sleeping'"):
        samples(Event(100, 300, "Awake"))
    with pytest.raises(InputError, match="2 periods"):
        samples(Event(0, 250, "Sleeping"), Event(300, 250, "Sleeping"))


@pytest.fixture
def volts(rng):
    return rng.normal(0, 1e-5, (6, 60 * 250))


def powers(volts, folder, band_hz=None):
    raw = mne.io.RawArray(volts, mne.create_info(list("ABCDEF"), 250, "ecog"), verbose="ERROR")
    signal, adapter = Signal("continuous", raw, stated_band_hz=band_hz), Adapter("waves")
    build_layout(electrodes_of(signal, ""), None, None, LayoutSettings(), adapter).save(folder)
    return band_powers(signal, Source("a.fif", True), folder, SignalSettings(), adapter), adapter.notes


@pytest.mark.parametrize(("value", "first"), [(0, 0), (3.2767, 0), (np.nan, 0), (1e-5, 10_000)])
def test_a_dead_electrode_is_left_out_and_too_many_are_named(tmp_path, volts, value, first):
    volts[2, first:] = value
    found, notes = powers(volts, tmp_path)
    assert np.flatnonzero(~found.valid).tolist() == [2]
    assert any("dropped: C (" in notice for notice in notes.notices)
    volts[4] = value
    with pytest.raises(ExcludedError, match=r"min_peak_share is 0\.8: C \(.*, E \(flat or missing\)"):
        powers(volts, tmp_path)


def test_a_gap_in_all_electrodes_is_a_bad_span(tmp_path, volts):
    volts[:, 20 * 250 : 25 * 250] = np.nan
    found, _ = powers(volts, tmp_path)
    assert found.valid.all()
    assert found.times_s[~found.is_clear][[0, -1]] == pytest.approx([20, 25], abs=0.6)
    assert all(np.isfinite(courses).all() for courses in found.bands.values())


def test_bands_that_the_recordings_filters_removed_are_na(tmp_path, volts):
    assert set(powers(volts, tmp_path)[0].bands) - set(powers(volts, tmp_path, (5, 70))[0].bands) == {
        "delta",
        "high_gamma",
        "infraslow",
    }
    with pytest.raises(ExcludedError, match=r"only 0 to 35 Hz; see waves\.main_band"):
        powers(volts, tmp_path, (0, 35))


def test_an_electrode_at_the_origin_is_left_out_of_the_layout(rng, volts):
    raw = mne.io.RawArray(volts, mne.create_info(list("ABCDEF"), 250, "ecog"), verbose="ERROR")
    for number, channel in enumerate(raw.info["chs"]):
        channel["loc"][:3] = rng.normal(0, 0.02, 3) * (number != 1)
    positions = electrodes_of(Signal("continuous", raw), "")
    assert build_layout(positions, None, None, LayoutSettings(), Adapter("waves")).cortex.tolist() == [
        0,
        2,
        3,
        4,
        5,
    ]
