import mne
import numpy as np

from hypnoflow.core.notes import Notes
from hypnoflow.io.events import Event
from hypnoflow.io.signal import Signal
from hypnoflow.states.plan.covariate_files import covariate_files
from hypnoflow.states.plan.hypnogram import events_and_stages
from hypnoflow.states.plan.settings import SpectrogramSettings
from hypnoflow.states.plan.windows import SheetRow
from hypnoflow.study.sheet import Recording


def events(tmp_path, **hypnogram):
    (tmp_path / "01.txt").write_text("5\n2\n2\n")
    raw = mne.io.RawArray(np.zeros((1, 900)), mne.create_info(1, 10, "eeg"), verbose="ERROR")
    signal = Signal("continuous", raw, [Event(1, 0, "N3"), Event(2, 0, "5"), Event(3, 0, "dose 1")])
    settings, notes = (
        SpectrogramSettings(hypnogram={"table": tmp_path / "{subject}.txt"} | hypnogram),
        Notes(),
    )
    row = SheetRow(covariate_files=covariate_files(Recording("01", tmp_path / "a.edf"), settings))
    return events_and_stages(signal, row, settings, notes), notes.notices


def test_the_stages_replace_the_files_own_and_leave_its_other_events(tmp_path):
    assert events(tmp_path, epoch=30) == ([(0, 30, "5"), (3, 0, "dose 1"), (30, 30, "2"), (60, 30, "2")], [])


def test_a_wrong_length_of_epoch_is_noticed(tmp_path):
    assert "and the recording from 0 to 90 s" in events(tmp_path, epoch=20)[1][0]
