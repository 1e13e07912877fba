"""A signal's text file in any layout is read rightly, and any damage gives a result or one line of ours."""

import random
import re

import numpy as np
import pytest

from hypnoflow.core.errors import InputError
from hypnoflow.io.readers import delimited
from hypnoflow.io.settings import ReadSettings

N_FILES = 100
DEBRIS = [
    *',;\t |"\n\r#%\0\x1a-.:e',
    "",
    "\n\n",
    "NaN",
    "inf",
    "1e999",
    "9" * 400,
    "time",
    "marker",
    "µ",
    "True",
]
DEBRIS += ["sep=", "Fs = 0\n", "12:00:00", "C3", "\ufeff", "\u2028", "٣", "²"]


def laid_out(draw):
    """Return a file's text, the settings that it needs, and its samples in µV."""
    n_channels, n_samples = draw.randint(1, 4), draw.choice([8, 30, 60])
    separator = draw.choice([",", ", ", ";", "\t", " ", "|"])
    has_time, has_header = draw.random() < 0.6, draw.random() < 0.7
    digits, point = draw.choice([0, 2, 4]), "." if "," in separator else draw.choice(".,")
    point = point if has_header or n_channels + has_time > 1 else "."  # 1,5 alone could be two columns
    uv = np.array([[round(draw.gauss(0, 40), digits) for _ in range(n_channels)] for _ in range(n_samples)])
    names = ["time"] * has_time + ["C3", "C4", "O1", "O2"][:n_channels]
    rows = [[f"{n / 200:.3f}"] * has_time + [f"{one:.{digits}f}" for one in row] for n, row in enumerate(uv)]
    quote, last = draw.choice(["", '"']), draw.choice(["", separator])
    lines = [draw.choice(["", "# recorded on 3 May, in room 2", "%Sample Rate = 200 Hz", "Rat 3"])]
    lines += [separator.join(quote + name + quote for name in names) + last] * has_header
    lines += [separator.join(row).replace(".", point) + last for row in rows]
    text = draw.choice(["\n", "\r\n", "\r"]).join([*lines, *[""] * draw.randint(0, 2)])
    return text, ReadSettings(sfreq=200, channel_names=None if has_header else names), uv.T


def damaged(draw, text):
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(min(len(text), draw.choice([60, 9999])) + 1)
        text = text[:at] + draw.choice(DEBRIS) + text[at + draw.choice([0, 0, 1, 5, 40, 9999]) :]
    return text


def test_any_layout_gives_the_samples(tmp_path):
    for seed in range(N_FILES):
        text, settings, uv = laid_out(random.Random(seed))
        (path := tmp_path / "a.csv").write_text(text, encoding="utf-8", newline="")
        signal = delimited.read(path, settings)
        assert signal.channels == ["C3", "C4", "O1", "O2"][: len(uv)], text
        np.testing.assert_allclose(1e6 * signal.data.get_data(), uv, err_msg=text)


@pytest.mark.filterwarnings("ignore")
def test_any_damage_gives_a_result_or_one_line_with_the_cause(tmp_path):
    """The reader is called itself, since `open_signal` would turn any exception at all into a line."""
    n_refused = 0
    for seed in range(N_FILES):
        text, settings, _ = laid_out(draw := random.Random(seed))
        (path := tmp_path / "a.csv").write_text(damaged(draw, text), encoding="utf-8", newline="")
        try:
            assert not np.isinf(delimited.read(path, settings).data.get_data()).any()
        except InputError as error:
            assert re.fullmatch(r"[^\n]*a\.csv(, line \d+)?: [^\n]{10,}", str(error)), seed
            n_refused += 1
    assert 0 < n_refused < N_FILES
