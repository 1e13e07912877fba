"""Archives from a server on loopback. No test here names another host to anything that may fetch."""

import hashlib
import io
import re
import shutil
import sys
from types import SimpleNamespace

import nibabel
import numpy as np
import pytest
import yaml

from hypnoflow.cli import main
from hypnoflow.core.errors import InputError
from hypnoflow.io.download import Transfer, download
from hypnoflow.io.remote import RemoteFile
from hypnoflow.io.tables import read_table
from hypnoflow.study.load import load_study
from hypnoflow.workflow import downloading
from hypnoflow.workflow.preflight import ready_study, skipped
from hypnoflow.workflow.registry import analyses
from tests.deposits import NEWEST, Server, conditions, experiment, mat, tarred, zipped
from tests.formats import as_fif
from tests.studies import ROOT, hypnoflow, snakemake, write_study

PAPERS = (ROOT / "config/papers.yaml").read_text()
SHEET = {"recordings": "data/sheet.tsv", "analyses": "evoked"}


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    yield (server := Server())
    server.shutdown()
    server.server_close()


@pytest.fixture
def recording(tmp_path_factory):
    fif = as_fif(tmp_path_factory.mktemp("fif")).read_bytes()
    return {"top/sheet.tsv": b"subject\tpath\n1\ta.fif\n", "top/a.fif": fif}


def fetch(folder, **downloads):
    """Do the downloads of a study, each into a folder of its dataset's name, and open no recording."""
    datasets = {name: {"folder": name, "download": keys} for name, keys in downloads.items()}
    downloading.download_all(load_study(write_study(folder, **datasets), analyses(), {}).awaited)


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def three_archives(server):
    return [server.publish(f"{name}.zip", zipped({"top/file": name * 1000})) for name in "abc"]


@pytest.mark.parametrize(("pack", "is_optional"), [(zipped, False), (tarred, True)])
def test_an_archive_is_fetched_once_and_not_by_check(tmp_path, server, recording, pack, is_optional, capsys):
    keys = server.publish("archive", pack(recording)) | {"into": "data"}
    config = write_study(tmp_path, mine=SHEET | {"download": keys, "optional": is_optional})
    assert main(["check", str(config)]) == 0
    assert "will download" in capsys.readouterr().out
    assert ready_study(config, {}, may_download=False).awaited
    assert server.requests == []
    assert [file.name for file in tmp_path.iterdir()] == ["study.yaml"]
    for _ in range(2):
        assert ready_study(config, {}, may_download=True).datasets["mine"].rows[0].path.exists()
    assert server.fetched() == ["/archive"]
    assert sorted(file.name for file in tmp_path.iterdir()) == ["data", "results", "study.yaml"]


def test_a_download_on_request_waits_for_it(tmp_path, server, recording):
    keys = server.publish("archive", zipped(recording)) | {"into": "data", "on_request": True}
    with pytest.raises(InputError, match=r"is absent\. A run with --download fetches http"):
        ready_study(write_study(tmp_path, mine=SHEET | {"download": keys}), {}, may_download=True)
    config = write_study(tmp_path, mine=SHEET | {"download": keys, "optional": True, "how_to_get": "Ask."})
    (line,) = skipped(ready_study(config, {}, may_download=True))
    assert line.endswith(f"A run with --download fetches {keys['url']}. Ask.")
    assert ready_study(config, {"download": True}, may_download=False).awaited
    assert server.requests == []
    snakemake(config, "--config", "download=true", "--list-target-rules")
    assert (tmp_path / "data/a.fif").read_bytes() == recording["top/a.fif"]


@pytest.mark.parametrize(
    ("content", "change", "cause"),
    [
        (zipped({"a": b"1"}), {"sha256": "0" * 64}, "has the SHA-256"),
        (zipped({"a": b"1"}), {"sha256": None, "md5": "0" * 32}, "has the MD5"),
        (zipped({"a": b"1", "../../../escaped": b"1"}), {}, "outside its folder"),
        (tarred({"a": b"1", "../../../escaped": b"1"}), {}, "outside its folder"),
        (tarred({"up": None, "up/escaped": b"1"}), {}, "is a link"),
        (zipped({"a": b"1", "a/b": b"1"}), {}, "cannot be unpacked"),
        (zipped({}), {}, "is empty"),
        (b"<html>Please sign in</html>", {"sha256": None, "unverified": True}, "no zip or tar"),
    ],
    ids=["sha256", "md5", "zip", "tar", "link", "clash", "empty", "page"],
)
def test_a_faulty_archive_leaves_nothing(tmp_path, server, content, change, cause):
    with pytest.raises(InputError, match=f"^[^\n]*{cause}[^\n]*$"):
        fetch(tmp_path / "study", mine=server.publish("archive", content) | change)
    assert sorted(file.name for file in tmp_path.rglob("*")) == ["study", "study.yaml"]


def test_several_archives_get_a_folder_each_and_are_announced_first(tmp_path, server, capsys):
    packed = {
        "a+b.zip": zipped({"x/1": "a" * 3000}),
        "c.tar.gz": tarred({"2": b"c"}),
        "d": zipped({"3": "d"}),
    }
    archives = list(map(server.publish, packed, packed.values(), ("sha256", "md5", None)))
    fetch(tmp_path, mine={"archives": archives})
    assert contents(tmp_path / "mine") == {"a+b/1": b"a" * 3000, "c/2": b"c", "d/3": b"d"}
    first, *_ = said = capsys.readouterr().err.splitlines()
    assert f"3 archives, {sum(map(len, packed.values())) / 1000:.1f} kB" in first
    assert [method for method, _ in server.requests] == ["HEAD"] * 3 + ["GET"] * 3
    (unverified,) = [line for line in said if "not verified" in line]
    assert hashlib.sha256(packed["d"]).hexdigest() in unverified


def test_a_server_may_tell_no_size_and_call_a_tar_gz_encoded(tmp_path, server, capsys):
    server.tells_sizes, server.further_headers = False, {"Content-Encoding": "gzip"}
    fetch(tmp_path, mine=server.publish("a.tar.gz", tarred({"1": b"a"})))
    assert contents(tmp_path / "mine") == {"1": b"a"}
    assert "1 archive, of unknown size" in capsys.readouterr().err


def test_an_interrupted_download_goes_on_and_is_no_dataset_meanwhile(tmp_path, server, capsys):
    archives, other = three_archives(server), server.publish("other.zip", zipped({"1": "o"}))
    server.cut_short = {"/b.zip"}
    with pytest.raises(InputError, match=r"b\.zip: cannot be downloaded: the connection broke off"):
        fetch(tmp_path, mine={"archives": archives}, other=other)
    assert not (tmp_path / "mine").exists()
    assert contents(tmp_path / "other") == {"1": b"o"}
    server.cut_short, server.requests = set(), []
    fetch(tmp_path, mine={"archives": archives})
    assert server.fetched() == ["/b.zip", "/c.zip"]
    assert "1 kept from an earlier run" in capsys.readouterr().err
    assert contents(tmp_path / "mine") == {f"{name}/file": name.encode() * 1000 for name in "abc"}
    assert sorted(file.name for file in tmp_path.iterdir()) == ["mine", "other", "study.yaml"]


def test_what_was_kept_is_not_taken_once_the_config_names_something_else(tmp_path, server):
    archives = three_archives(server)
    del server.files["/c.zip"]
    with pytest.raises(InputError, match="the server answers 404"):
        fetch(tmp_path, mine={"archives": archives})
    fetch(tmp_path, mine={"archives": [server.publish("a.zip", zipped({"file": "corrected"}))]})
    assert contents(tmp_path / "mine") == {"a/file": b"corrected"}


def test_ctrl_c_after_an_archive_has_come_keeps_it(tmp_path, server):
    transfer = Transfer(tmp_path / "mine", {"": RemoteFile(three_archives(server)[0]["url"])})

    def press(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        transfer.run(on_verified=press)
    transfer.run()
    assert (server.fetched(), list(contents(tmp_path))) == (["/a.zip"], ["mine/file"])


def test_nothing_of_the_user_is_replaced_nor_a_second_run_let_in(tmp_path, server):
    keys = three_archives(server)[0]

    def meanwhile(*_):
        with pytest.raises(InputError, match="another run is downloading it"):
            download(keys["url"], keys["sha256"], tmp_path / "mine")
        (tmp_path / "mine").mkdir()
        (tmp_path / "mine/file").write_text("the user's")

    with pytest.raises(InputError, match="is not empty"):
        Transfer(tmp_path / "mine", {"": RemoteFile(keys["url"])}).run(on_verified=meanwhile)
    assert contents(tmp_path / "mine") == {"file": b"the user's"}


def test_a_small_disk_is_refused_before_any_archive_is_fetched(tmp_path, server, monkeypatch):
    a, b, c = three_archives(server)
    size = len(server.files["/a.zip"])
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=4 * size - 1))
    with pytest.raises(InputError, match=f"takes at least {4 * size / 1000:.1f} kB"):
        fetch(tmp_path, one={"archives": [a, b]}, two=c)
    assert server.fetched() == []


def test_an_archive_that_finds_no_room_to_unpack_is_kept(tmp_path, server, monkeypatch):
    keys = server.publish("a.tgz", tarred({"zeros": bytes(100_000)}))
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"unpacks to 100\.0 kB"):
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=50_000))
        fetch(tmp_path, mine=keys)
    fetch(tmp_path, mine=keys)
    assert (server.fetched(), contents(tmp_path / "mine")) == (["/a.tgz"], {"zeros": bytes(100_000)})


@pytest.mark.parametrize("is_of_2023", [False, True])
def test_a_doi_gives_the_newest_records_files_with_sizes_and_checksums(tmp_path, server, is_of_2023, capsys):
    files = {f"{name}.zip": zipped({f"{name}/1": name * 500}) for name in ("Rat1", "Rat2", "Macaque")}
    record = server.publish_record(files, is_of_2023=is_of_2023)
    fetch(tmp_path, one=record | {"files": "Macaque.zip"}, two=record | {"files": ["Rat1.zip", "Rat2.zip"]})
    assert (list(contents(tmp_path / "one")), sorted(contents(tmp_path / "two"))) == (
        ["1"],
        ["Rat1/1", "Rat2/1"],
    )
    assert f"In all: 3 archives, {sum(map(len, files.values())) / 1000:.1f} kB" in capsys.readouterr().err
    with pytest.raises(InputError, match=r"no open file 'rat-1\.zip'; did you mean 'Rat1\.zip'"):
        fetch(tmp_path, three=record | {"files": "rat-1.zip"})
    server.files[f"/records/{NEWEST}/files/Rat1.zip?download=1"] = files["Rat2.zip"]
    with pytest.raises(InputError, match="has the MD5"):
        fetch(tmp_path, three=record | {"files": "Rat1.zip"})
    server.files[f"/api/records/{NEWEST}"] = b"<html>Down for maintenance</html>"
    with pytest.raises(InputError, match="the list of its files is not understood"):
        fetch(tmp_path, three=record)


@pytest.mark.parametrize(
    ("is_terminal", "shown"), [(False, r"a\.zip: 1\.0 MB of 2\.5 MB"), (True, r"2\.5/2\.5 MB")]
)
def test_progress_is_shown_in_a_log_and_on_a_terminal(tmp_path, server, monkeypatch, is_terminal, shown):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(downloading, "_PLAIN_EVERY_S", 0)
    fetch(tmp_path, mine=server.publish("a.zip", zipped({"1": bytes(2_500_000)})))
    assert re.search(shown, screen.getvalue())
    assert ("\x1b" in screen.getvalue()) == is_terminal


HERE = "http://127.0.0.1"


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({}, "just one of 'url', 'archives' and 'doi'"),
        ({"url": f"{HERE}/a"}, "download: http://127.0.0.1/a needs just one of 'sha256', 'md5' and"),
        ({"archives": [{"url": f"{HERE}/a"}]}, "/a needs just one of 'sha256', 'md5' and"),
        ({"archives": [{"md5": "0" * 32}]}, "needs a 'url'"),
        (
            {"archives": [{"url": f"{HERE}/{name}", "unverified": True} for name in ("a.zip", "x/A.tar")]},
            "own",
        ),
        ({"archives": [{"url": f"{HERE}/%2e%2e.zip", "unverified": True}]}, "file name of its own"),
        ({"doi": "10.5281/zenodo.1"}, "go together"),
        ({"doi": "10.5281/zenodo.1", "files": "a.zip", "md5": "0" * 32}, "beside an archive's own 'url'"),
        ({"doi": "10.25493/S0DM-BK5", "files": "a.zip"}, "a DOI of Zenodo"),
    ],
)
def test_an_incomplete_download_is_refused_when_the_config_is_read(tmp_path, keys, cause):
    with pytest.raises(InputError, match=f"^[^\n]*{cause}[^\n]*$"):
        load_study(write_study(tmp_path, mine={"folder": "data", "download": keys}), analyses(), {})


def test_a_folder_that_lacks_some_archives_is_told(tmp_path, server, recording, capsys):
    archives = [server.publish(f"{name}.zip", zipped(recording), None) for name in "ab"]
    dataset = SHEET | {"recordings": "data/a/sheet.tsv", "download": {"archives": archives, "into": "data"}}
    config = write_study(tmp_path, mine=dataset)
    (unverified,) = ready_study(config, {}, may_download=True).datasets["mine"].notices
    assert unverified.endswith("nothing has verified a.zip, b.zip")
    shutil.rmtree(tmp_path / "data/b")
    study = ready_study(config, {"download": True}, may_download=True)
    assert "no folder for 1 of the 2" in study.datasets["mine"].notices[0]
    assert "mine: nothing is downloaded" in capsys.readouterr().err


@pytest.fixture
def papers(tmp_path):
    (config := tmp_path / "config/papers.yaml").parent.mkdir()
    config.write_text(PAPERS)
    return config


def test_the_papers_await_no_download_and_each_says_how_to_get_it(papers, capsys):
    study = load_study(papers, analyses(), {})
    assert (study.awaited, study.datasets, len(study.absent)) == ({}, {}, 10)
    assert all(study.how_to_get.values())
    assert {dataset["procedure"] for dataset in yaml.safe_load(PAPERS)["datasets"].values()} == {"paper"}
    assert main(["check", str(papers)]) == 0
    output = capsys.readouterr().out
    assert output.count("A run with --download fetches") == 5
    assert "nothing to analyse" in output


def test_the_papers_absent_datasets_are_named_and_skipped(papers, tmp_path, capsys):
    (present := tmp_path / "data/arena2021").mkdir(parents=True)
    (present / "recordings.tsv").write_text(f"subject\tpath\n1\t{as_fif(present).name}\n")
    assert main(["check", str(papers)]) == 0
    output = capsys.readouterr().out
    assert output.count("skipped, as") == 9
    assert "arena2021: will run evoked" in output


def test_the_papers_checksums_are_the_recorded_ones(shared):
    archives = yaml.safe_load(PAPERS)["datasets"]["gu2020-ecog"]["download"]["archives"]
    ours = {one["url"].split("/")[-1]: (one["bytes"], one["sha256"]) for one in archives if "sha256" in one}
    recorded = read_table(shared / "data/neurotycho/archives.tsv").itertuples(index=False)
    assert ours == {f"{experiment(*name.split())}.zip": (size, sha256) for name, size, sha256 in recorded}


def session(name, label, rng, n_channels=12, sfreq_hz=250, duration_s=130):
    """The files of a session of noise with one period."""
    times_s = np.arange(duration_s * sfreq_hz) / sfreq_hz
    files = {"ECoGTime.mat": mat(ECoGTime=times_s)}
    files["Condition.mat"] = conditions({f"{label}-Start": 1.0, f"{label} End": duration_s - 1.0})
    swell = np.exp(0.5 * np.sin(2 * np.pi * times_s / 15))
    for number in range(1, n_channels + 1):
        trace_uv = (50 * swell * rng.normal(size=len(times_s))).astype(np.int16)
        files[f"ECoG_ch{number}.mat"] = mat(**{f"ECoGData_ch{number}": trace_uv})
    return {f"{name}/{file}": content for file, content in files.items()}


def papers_on_loopback(server, folder, rng):
    """Write the papers' config with two small deposits on the server, and no other download."""
    datasets = yaml.safe_load(PAPERS)["datasets"]
    datasets = {
        name: dataset for name, dataset in datasets.items() if not name.endswith(("macaque", "t1", "t2"))
    }
    chibi, kin2 = experiment("20110621KTMD", "Chibi"), experiment("20110513KTMD", "Kin2")
    x, y = 45.0 * np.indices((4, 3)).reshape(2, -1)
    archives = {
        "20110621KTMD_Spatial+Map+ECoG+array_Chibi_Toru+Yanagawa_mat_2Dimg": {
            "20110621KTMD_Anesthesia+and+Sleep_Chibi_Toru+Yanagawa_mat_2Dimg/ChibiMap.mat": mat(X=x, Y=y)
        },
        chibi: session(f"{chibi}/Session1", "AwakeEyesClosed", rng)
        | session(f"{chibi}/Session3", "RecoveryEyesOpened", rng),
        kin2: session(f"{kin2}/Session1", "AwakeEyesClosed", rng),
    }
    datasets["gu2020-ecog"]["download"]["archives"] = [
        server.publish(f"{name}.zip", zipped(files)) for name, files in archives.items()
    ]
    bold = nibabel.Nifti1Image(rng.normal(100, 1, (12, 12, 8, 120)).astype(np.float32), np.eye(4))
    bold.header.set_zooms((1, 1, 1, 2))
    bids = {
        "dataset_description.json": "{}",
        "sub-01/anat/sub-01_PDw.nii": bold.slicer[..., 0].to_bytes(),
        "sub-01/func/sub-01_task-rest_bold.nii": bold.to_bytes(),
        "sub-01/func/sub-01_scans.tsv": "filename\tdose\nsub-01_task-rest_bold.nii\t1.1\n",
    }
    marmosets = zipped({f"Marmoset/{name}": content for name, content in bids.items()})
    server.publish_record({"Marmoset.zip": marmosets})
    datasets["sirmpilatze2022-marmoset"]["download"]["zenodo"] = server.address
    config = write_study(folder / "config", **datasets)
    for keys, _ in load_study(config, analyses(), {"download": True}).awaited.values():
        addresses = [keys.zenodo] if keys.doi else [archive.url for archive in keys.addressed]
        assert all(address.startswith(server.address) for address in addresses)
    return config


@pytest.mark.slow
def test_one_command_fetches_and_analyses_the_open_deposits(tmp_path, server, rng):
    config = papers_on_loopback(server, tmp_path, rng)
    done = hypnoflow("run", config, "--download", "--cores", "1", "--", "gu2020-ecog/exclusions.tsv")
    assert done.returncode == 0, done.stdout
    assert done.stdout.index("In all: 4 archives") < done.stdout.index("its MD5 is right")
    assert "humanconnectome.org" in done.stdout
    results = config.parent / "results/gu2020-ecog"
    analysed = read_table(results / "waves/tables/recordings.tsv")
    assert set(zip(analysed["subject"], analysed["condition"], strict=True)) == {
        ("Chibi", "eyes-closed"),
        ("Kin2", "eyes-closed"),
    }
    (reason,) = read_table(results / "exclusions.tsv")["reason"]
    assert "RecoveryEyesOpened" in reason
    marmosets = load_study(config, analyses(), {}).datasets["sirmpilatze2022-marmoset"]
    (row,) = marmosets.rows
    assert (marmosets.procedure, row.covariates["dose"], row.files["anat"].name) == (
        "paper",
        "1.1",
        "sub-01_PDw.nii",
    )
