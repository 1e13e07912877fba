import numpy as np
import pytest

from hypnoflow.burst.measures.eeg import marked_in_table
from hypnoflow.burst.plan.rows import SheetRow
from hypnoflow.burst.plan.runs import Timeline
from hypnoflow.burst.plan.settings import EegSettings


@pytest.mark.parametrize(("label", "expected"), [("Burst", [0, 1, 0.5, 0]), ("suppression", [1, 0, 0.5, 1])])
def test_either_label_marks_the_bursts_within_volumes(tmp_path, label, expected):
    (tmp_path / "events.tsv").write_text(f"onset\tduration\ttrial_type\n4\t3\t{label}\n")
    timeline = Timeline(2.0, range(1, 5), np.arange(1, 5), np.eye(4), np.eye(4), None)
    marked = marked_in_table(SheetRow(events=tmp_path / "events.tsv"), timeline, EegSettings())
    assert marked.reshape(4, -1).mean(axis=1).tolist() == expected
