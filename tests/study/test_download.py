"""Archives from a server on loopback."""

import hashlib
import io
import tarfile
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from hypnoflow.cli import main
from hypnoflow.core.errors import InputError
from hypnoflow.workflow.preflight import ready_study
from tests.formats import as_fif
from tests.studies import ROOT, write_study


@pytest.fixture
def publish(tmp_path):
    """Serves an archive, and returns a config that names it."""
    (served := tmp_path / "served").mkdir()
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=served))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

    def config(content, sha256=None):
        (served / "archive").write_bytes(content)
        download = {"url": f"http://127.0.0.1:{server.server_port}/archive", "into": "data"}
        download["sha256"] = sha256 or hashlib.sha256(content).hexdigest()
        dataset = {"recordings": "data/sheet.tsv", "analyses": "evoked", "download": download}
        return write_study(tmp_path / "study", mine=dataset)

    yield config
    server.shutdown()
    server.server_close()


def zipped(files):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def tarred(files):
    with tarfile.open(fileobj=(content := io.BytesIO()), mode="w:gz") as archive:
        for name, data in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(data or b"")
            if data is None:
                member.type, member.linkname = tarfile.SYMTYPE, ".."
            archive.addfile(member, io.BytesIO(data))
    return content.getvalue()


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_an_archive_is_fetched_once_and_not_by_check(tmp_path, publish, pack, capsys):
    files = {"top/sheet.tsv": b"subject\tpath\n1\ta.fif\n", "top/a.fif": as_fif(tmp_path).read_bytes()}
    config = publish(pack(files))
    assert main(["check", str(config)]) == 0
    assert "will download" in capsys.readouterr().out
    assert not (config.parent / "data").exists()
    for _ in range(2):
        assert ready_study(config, {}, may_download=True).datasets["mine"].rows[0].path.exists()
        (tmp_path / "served/archive").unlink(missing_ok=True)


@pytest.mark.parametrize(
    ("content", "sha256", "cause"),
    [
        (zipped({"a": b"1"}), "0" * 64, "has the SHA-256"),
        (zipped({"a": b"1", "../../../escaped": b"1"}), None, "outside its folder"),
        (tarred({"a": b"1", "../../../escaped": b"1"}), None, "outside its folder"),
        (tarred({"up": None, "up/escaped": b"1"}), None, "is a link"),
        (b"<html>Please sign in</html>", None, "no zip or tar"),
    ],
    ids=["checksum", "zip", "tar", "link", "page"],
)
def test_a_faulty_archive_leaves_nothing(tmp_path, publish, content, sha256, cause):
    with pytest.raises(InputError, match=cause):
        ready_study(publish(content, sha256), {}, may_download=True)
    assert sorted(file.name for file in tmp_path.rglob("*")) == ["archive", "served", "study", "study.yaml"]


def test_the_papers_absent_datasets_are_named_and_skipped(tmp_path, capsys):
    (config := tmp_path / "config/papers.yaml").parent.mkdir()
    config.write_text((ROOT / "config/papers.yaml").read_text())
    (present := tmp_path / "data/arena2021").mkdir(parents=True)
    (present / "recordings.tsv").write_text(f"subject\tpath\n1\t{as_fif(present).name}\n")
    assert main(["check", str(config)]) == 0
    output = capsys.readouterr().out
    assert output.count("skipped, as") == 9
    assert "arena2021: will run evoked" in output
