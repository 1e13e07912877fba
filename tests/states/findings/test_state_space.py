from pathlib import Path
from unittest.mock import patch

import numpy as np
from sklearn.decomposition import PCA

from hypnoflow.io.tables import IDENTIFIERS, read_table
from hypnoflow.states.components import normalised_spectra
from hypnoflow.states.measures import record
from hypnoflow.states.plan.settings import StatesSettings
from hypnoflow.states.plan.windows import SheetRow
from hypnoflow.states.steps import components, spectrogram
from tests.states.studies import signal_of


def fit(signal, folder, threads):
    """Run the first two steps, and return the bytes of each file that they write."""
    settings = StatesSettings(window=8, step=0.2, tapers=5, outlier_db=None, n_distance_sets=1)
    shared, own = {"settings": settings, "threads": threads}, folder / "own"
    folder.mkdir()
    with patch.object(spectrogram, "load_signal", return_value=signal):
        spectrogram.run(ingested=Path(), row=SheetRow(), chosen=frozenset(), folder=own, **shared)
    files = {name: folder / name for name in ("folder", "notes", "variance", "subjects")}
    labels = [dict.fromkeys(IDENTIFIERS, "one")]
    components.run(spectrograms=[own], labels=labels, seed=0, simulated=True, **files, **shared)
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_many_channels_get_the_components_of_a_plain_pca_on_any_number_of_threads(rng, tmp_path):
    is_late = np.arange(26_000) > 15_000
    rhythm_uv = 40 * is_late * np.convolve(rng.normal(size=26_000), np.hanning(20) / 3, "same")
    signal = signal_of(10 * rng.normal(size=(7, 26_000)) + rhythm_uv)
    assert fit(signal, tmp_path / "one", 1) == fit(signal, tmp_path / "three", 3)

    spectra = record.Spectra.open(tmp_path / "one/own")
    power_db = np.fromfile(spectra.folder / record.POWER_FILE, np.float32).reshape(-1, 7, 249)
    pca = PCA(1, random_state=0)
    expected = pca.fit_transform(normalised_spectra(power_db, spectra.frequencies_hz).reshape(-1, 7 * 249))[
        :, 0
    ]
    np.testing.assert_allclose(read_table(tmp_path / "one/folder/windows.tsv")["pc1"], expected, atol=0.01)
    share = read_table(tmp_path / "one/variance")["share"][0]
    np.testing.assert_allclose(share, pca.explained_variance_ratio_[0], rtol=1e-5)
