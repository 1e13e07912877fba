import pytest

from hypnoflow.core.atomic import atomically
from hypnoflow.core.errors import InputError, UnavailableError
from hypnoflow.core.notes import Adapter
from hypnoflow.core.seeds import generator


def test_a_failed_write_keeps_the_old_result_and_leaves_no_draft(tmp_path):
    target = tmp_path / "table.tsv"
    target.write_text("old")
    with pytest.raises(RuntimeError), atomically(target) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("table.tsv", "old")]


def test_a_folder_is_replaced_whole(tmp_path):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "stale").touch()
    with atomically(tmp_path / "maps") as draft:
        draft.mkdir()
        (draft / "fresh").touch()
    assert [file.name for file in (tmp_path / "maps").iterdir()] == ["fresh"]


def test_streams_depend_on_seed_and_labels_alone():
    keys = [(0, "a", "b"), (0, "a", "b"), (1, "a", "b"), (0, "ab"), (0, "b", "a")]
    draws = [generator(*key).random() for key in keys]
    assert draws[0] == draws[1]
    assert len(set(draws)) == 4


def test_a_default_adapts_with_a_notice():
    adapter = Adapter("evoked")
    assert adapter.clip("epoch", (-5, 5), (-1, 2), "s", "the file") == (-1, 2)
    assert "evoked.epoch" in adapter.notes.notices[0]
    with pytest.raises(UnavailableError):
        adapter.clip("epoch", (3, 5), (-1, 2), "s", "the file")


def test_a_chosen_value_is_refused_by_name():
    with pytest.raises(InputError, match=r"evoked\.epoch"):
        Adapter("evoked", frozenset({"epoch"})).clip("epoch", (-5, 5), (-1, 2), "s", "the file")
