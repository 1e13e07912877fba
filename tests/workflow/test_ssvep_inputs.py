"""Two blocks that hold one signal, with their channels in another order and case."""

import numpy as np

from hypnoflow.cli import main
from hypnoflow.io.tables import read_table
from tests.studies import snakemake, stimulated_raw, write_sheet, write_study


def study(folder, **ssvep):
    raw = stimulated_raw()
    raw.save(folder / "air_raw.fif", verbose="ERROR")
    raw.reorder_channels(["C", "A", "D", "B"]).rename_channels(str.lower).save(
        folder / "drug_raw.fif", verbose="ERROR"
    )
    rows = [{"subject": 1, "condition": name, "path": f"{name}_raw.fif"} for name in ("air", "drug")]
    ssvep |= {"stimuli": {"stim": {"tag": 13}}, "control": "air"}
    dataset = {"recordings": write_sheet(folder / "sheet.tsv", rows), "analyses": "ssvep", "ssvep": ssvep}
    return write_study(folder, mine=dataset)


def test_channels_and_pairs_are_matched_by_name(tmp_path):
    snakemake(study(tmp_path, reference=None), "mine/ssvep/tables/power.tsv")
    for name, effect in (("power", "effect_db"), ("coherence", "effect")):
        rows = read_table(tmp_path / f"results/mine/ssvep/tables/{name}.tsv").query("condition == 'drug'")
        assert len(rows) >= 8
        np.testing.assert_allclose(rows[effect], 0, atol=1e-6)


def test_neighbours_are_not_subtracted_in_two_orders(tmp_path, capsys):
    assert main(["check", str(study(tmp_path))]) == 1
    assert "drug_raw.fif: its channels are in another order" in capsys.readouterr().err
