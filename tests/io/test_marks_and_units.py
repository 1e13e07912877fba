"""What several formats share: the spelling of units, the marks of joins, and endings that mislead."""

import mne
import numpy as np
import pytest
from scipy.io import savemat

from hypnoflow.io.ephys import open_signal
from hypnoflow.io.events import Event, clear_of_bad_spans, read_events
from hypnoflow.io.settings import ReadSettings
from hypnoflow.study.loose import guess
from tests.formats import NAMES, RAW, SAVERS, UV
from tests.io.test_readers import assert_is_clean, bad_spans, ingested

MICRO, MU = "\N{MICRO SIGN}V", "\N{GREEK SMALL LETTER MU}V"


@pytest.mark.parametrize(
    ("unit", "encoding"), [(MU, "utf-8"), (MICRO, "utf-8"), (MICRO, "latin-1"), (MU, "gbk"), ("UV", "ascii")]
)
@pytest.mark.parametrize("name", ["brainvision", "edf", "wfdb"])
def test_every_spelling_of_microvolts_is_read(tmp_path, name, unit, encoding):
    path, spelt = SAVERS[name][0](tmp_path), unit.encode(encoding)
    old, new, gain = {
        "brainvision": (f",{MICRO}".encode(), b"," + spelt, 1),
        "edf": (b"uV      ", spelt.ljust(8), 1),
        "wfdb": (b"/mV", b"/" + spelt, 1e-3),
    }[name]
    assert path.read_bytes().count(old) == 4
    path.write_bytes(path.read_bytes().replace(old, new))
    signal = ingested(path, tmp_path)
    assert signal.brain_channels == NAMES
    np.testing.assert_allclose(1e6 * signal.data.get_data() / gain, UV, atol=0.1)


@pytest.mark.parametrize("unit", [MICRO, MU, MU.upper(), "\N{SQUARE MU V}", "micro volts"])
def test_the_setting_takes_every_spelling_too(unit):
    assert ReadSettings(unit=unit).unit == "uV"


@pytest.mark.parametrize("label", ["boundary", -99])
def test_what_eeglab_cut_out_costs_no_sample_that_is_left(tmp_path, label):
    marks = [(label, 0.5, 1200.0), (label, 2000.5, 900.0), (label, 4000.5, np.nan)]
    events = np.array(marks, [("type", "O"), ("latency", "O"), ("duration", "O")])
    content = {"data": UV.astype("f4"), "nbchan": 4, "pnts": UV.shape[1], "trials": 1, "srate": 200}
    content |= {"xmin": 0.0, "xmax": RAW.times[-1], "event": events}
    content["chanlocs"] = np.array([(name,) for name in NAMES], [("labels", "O")])
    savemat(tmp_path / "a.set", {"EEG": content}, appendmat=False)
    signal, starts_s = open_signal(tmp_path / "a.set", ReadSettings()), np.arange(21.0)
    assert starts_s[~clear_of_bad_spans(signal.events, starts_s, starts_s + 2)].tolist() == [8, 9, 18, 19]


@pytest.mark.parametrize("name", ["a_raw.fif", "a.edf", "a.vhdr"])
def test_a_boundary_is_a_moment_in_the_formats_that_it_is_exported_to(tmp_path, name):
    raw = RAW.copy().set_annotations(mne.Annotations([0, 10], [5, 5], "boundary"))
    (raw.save if name.endswith("fif") else raw.export)(tmp_path / name, verbose="ERROR")
    assert bad_spans(open_signal(tmp_path / name, ReadSettings())) == [(10, 0)]


def test_a_boundary_is_a_moment_in_a_table_of_events(tmp_path):
    (tmp_path / "events.tsv").write_text(
        "onset\tduration\tvalue\n0\t9\tboundary\n4\t9\tboundary\n7\t2\tbad\n"
    )
    assert read_events(tmp_path / "events.tsv") == [Event(4, 0, "boundary"), Event(7, 2, "bad")]


@pytest.mark.parametrize(
    ("name", "ending"), [("edf", ".rec"), ("edf", ".EEG"), ("bdf", ".edf"), ("edf", ".bdf")]
)
def test_edf_and_bdf_are_known_by_their_content(tmp_path, name, ending):
    assert_is_clean(ingested(SAVERS[name][0](tmp_path).rename(tmp_path / f"b{ending}"), tmp_path))


def test_init_finds_edf_named_rec_and_no_other_rec(tmp_path):
    SAVERS["edf"][0](tmp_path).rename(tmp_path / "a.rec")
    (tmp_path / "b.rec").write_bytes(bytes(999))
    assert [row["path"] for row in guess(tmp_path).rows] == [str(tmp_path / "a.rec")]


def test_one_of_several_averages_in_a_fif_file_can_be_named(tmp_path):
    averages = [mne.EvokedArray(gain * RAW.get_data(), RAW.info, comment=f"x{gain}") for gain in (1, 2)]
    mne.write_evokeds(tmp_path / "a-ave.fif", averages, verbose="ERROR")
    assert_is_clean(open_signal(tmp_path / "a-ave.fif", ReadSettings(stream="x2")), 2 * UV)
