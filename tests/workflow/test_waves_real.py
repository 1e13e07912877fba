"""A real run of parcels; and planted waves on the real mesh, at full size."""

import nibabel
import numpy as np
import pytest

from hypnoflow.io.tables import read_table
from hypnoflow.plot.manifest import read_manifest
from hypnoflow.waves.simulate.cortex import uniform
from hypnoflow.waves.simulate.model import SPEED_MM_S, Events
from tests.figure_texts import texts_of
from tests.studies import hypnoflow, snakemake, verdicts, write_sheet, write_study


def test_the_profile_of_a_real_run_follows_the_principal_gradient(shared, tmp_path):
    data = shared / "data/hcp-parcels"
    sheet = write_sheet(tmp_path / "hcp.tsv", [{"subject": "01", "path": data / "rest.ptseries.nii"}])
    waves = {"reference_map": str(data / "principal_gradient.tsv"), "outlines": "yeo7", "two_axes": None}
    snakemake(write_study(tmp_path, hcp={"recordings": sheet, "preset": "gu2020-hcp", "waves": waves}))
    drawn = {one.name: one for one in read_manifest(tmp_path / "results/hcp/waves/figures")}
    assert "right, medial" in texts_of(tmp_path / "results/hcp/waves/figures/profile.pdf")
    assert not drawn["mean_lag"].reason
    row = read_table(tmp_path / "results/hcp/waves/tables/summary.tsv").iloc[0]
    assert (row["band"], row["n_segments"], row["n_global"]) == ("bold", 63, pytest.approx(42, abs=2))
    both = read_table(tmp_path / "results/hcp/waves/maps/principal_delay.tsv").merge(
        read_table(data / "principal_gradient.tsv")
    )
    assert both["delay_s"].corr(both["value"]) == pytest.approx(row["reference_r"])
    assert row["reference_r"] >= 0.5
    assert nibabel.load(tmp_path / "results/hcp/waves/maps/principal_delay.pscalar.nii").shape == (1, 419)


@pytest.mark.slow
def test_fifteen_real_people_reproduce_the_gradient_and_have_lags(shared, tmp_path):
    rows = [{"subject": file.stem, "path": file} for file in sorted(shared.glob("data/hcp-cohort/*.nii"))]
    waves = {"reference_map": str(shared / "data/fslr32k/pg1.dtseries.nii"), "two_axes": None}
    dataset = {"recordings": write_sheet(tmp_path / "hcp.tsv", rows), "preset": "gu2020-hcp", "waves": waves}
    config, results = write_study(tmp_path, hcp=dataset | {"procedure": "paper"}), tmp_path / "results"
    printed = " ".join(hypnoflow("run", config).stdout.split())
    sentence = "Reproduced (r 0.88; published 0.93), but lag-free surrogates give as much."
    page = (results / "_pages/hcp/index.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert sentence in printed
    assert sentence in page
    assert "follow <b>the paper&#39;s procedure" in page
    assert verdicts(results / "hcp").loc["gradient", ["reproduced", "verdict"]].tolist() == ["yes", "fails"]

    segments = read_table(results / "hcp/waves/tables/segments.tsv").dropna(subset="r")
    controls = read_table(results / "hcp/waves/tables/segments.tsv")[
        ["r_front_back", "r_top_bottom", "r_rotated"]
    ]
    limit = 1.64 * np.nanstd(controls.to_numpy())
    assert (segments["direction"] != "none").tolist() == (segments["r_profile"].abs() > limit).tolist()

    # Only the folder of our tables depends on which procedure was chosen.
    by_paper = verdicts(results / "hcp").drop(columns="table")
    snakemake(write_study(tmp_path, hcp=dataset), "hcp/claims.tsv")
    assert verdicts(results / "hcp").drop(columns="table").equals(by_paper)
    lag = read_table(results / "hcp/waves/tables/tests.tsv").set_index("question").loc["lag"]
    assert lag["p"] < 0.001 < 0.3 < lag["ci_low"]


@pytest.mark.slow
def test_waves_planted_along_the_real_gradient_on_the_real_mesh(shared, tmp_path, rng):
    data = shared / "data/fslr32k"
    gradient = nibabel.load(data / "pg1.dtseries.nii")
    values = gradient.get_fdata()[0]
    axis, times_s = uniform(values[np.isfinite(values)]), 0.72 * np.arange(1200)
    events = Events.draw(times_s[-1], 0.3, rng)
    series = rng.standard_normal((len(values), 1200), dtype=np.float32)
    series[: len(axis)] += events.activity(axis, times_s)
    axes = (nibabel.cifti2.SeriesAxis(0, 0.72, 1200), gradient.header.get_axis(1))
    nibabel.Cifti2Image(series.T, axes).to_filename(tmp_path / "run.dtseries.nii")
    del series
    waves = {
        "reference_map": str(data / "pg1.dtseries.nii"),
        "surfaces": [str(data / f"S1200.{side}.midthickness_MSMAll.32k_fs_LR.surf.gii") for side in "LR"],
        "spheres": [str(data / f"{side}.sphere.32k_fs_LR.surf.gii") for side in "LR"],
    }
    sheet = write_sheet(tmp_path / "dense.tsv", [{"subject": "01", "path": "run.dtseries.nii"}])
    snakemake(
        write_study(tmp_path, dense={"recordings": sheet, "analyses": ["waves"], "waves": waves}),
        "dense/waves/tables/summary.tsv",
    )

    row = read_table(tmp_path / "results/dense/waves/tables/summary.tsv").iloc[0]
    assert row["reference_r"] >= 0.9
    assert row["speed_mm_s"] == pytest.approx(SPEED_MM_S, rel=0.2)
    segments = read_table(tmp_path / "results/dense/waves/tables/segments.tsv")
    found = segments["direction"].map({"bottom-up": 1, "top-down": -1}).to_numpy()
    of_events = found[np.searchsorted(segments["start_s"], events.times_s) - 1]
    assert np.mean((of_events == events.directions)[events.directions != 0]) >= 0.9
