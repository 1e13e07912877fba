from hypnoflow.io.signal import Signal
from hypnoflow.states.measures.chunks import window_chunks
from hypnoflow.states.measures.faults import survey_channels
from tests.studies import stimulated_raw


def test_chunks_hold_every_window_once():
    chunks = list(window_chunks(Signal("continuous", stimulated_raw()), 1450, 1.0))
    assert len(chunks) > 1
    assert [window for chunk in chunks for window in range(1450)[chunk]] == list(range(1450))


def test_the_extremes_are_those_of_the_span_alone():
    raw = stimulated_raw()
    within = raw.get_data(["B"], 200, 400)
    assert survey_channels(Signal("continuous", raw), ["B"], (1, 2)).rails.tolist() == [
        [within.min(), within.max()]
    ]
