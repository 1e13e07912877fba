"""hypnoflow outside its clone, and each rule's environment on its own. These need the package index."""

import json
import subprocess
import sys
import sysconfig
import venv
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.studies import ROOT, clone, small_study
from tests.test_project import RULES, pins, steps_of

pytestmark = pytest.mark.slow


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr[-2000:]
    return done.stdout


def bare_environment(folder):
    venv.create(folder, symlinks=True)
    return folder / "bin/python", next(folder.glob("lib/*/site-packages"))


def installed_and_run(folder, source):
    python, packages = bare_environment(folder / "venv")
    # The locked libraries are borrowed. Their folder's own .pth files, and so the clone, stay out.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed", source)
    before = {file: file.stat().st_mtime_ns for file in packages.rglob("*")}
    run(python.with_name("hypnoflow"), "run", small_study(folder / "study", "a"), cwd=folder)
    assert (folder / "study/results/index.html").exists()
    assert {file: file.stat().st_mtime_ns for file in packages.rglob("*")} == before
    assert (packages / "hypnoflow/bundle/profiles/slurm/config.yaml").exists()
    return json.loads((folder / "study/results/mine/provenance.json").read_text())["commit"]


def test_from_a_wheel_and_from_a_git_url(tmp_path):
    source, git = (
        clone(tmp_path / "source"),
        ["git", "-c", "user.name=test", "-c", "user.email=test@example.org"],
    )
    for words in (["init"], ["add", "."], ["commit", "--message", "Test"]):
        run(*git, *words, cwd=source)
    run(sys.executable, "-m", "hatchling", "build", "--target", "wheel", "--directory", tmp_path, cwd=source)
    sources = [next(tmp_path.glob("*.whl")), f"git+{source.as_uri()}"]
    with ThreadPoolExecutor() as pool:
        commits = list(pool.map(installed_and_run, [tmp_path / "wheel", tmp_path / "git"], sources))
    assert commits == [None, run("git", "rev-parse", "HEAD", cwd=source).strip()]


def import_steps(folder, environment):
    python, _ = bare_environment(folder / environment)
    # envs/ is for Python 3.12. Where the lock file has another version for this Python, it decides.
    wanted = [pin.split("==")[0] for pin in pins(environment)]
    pip = [sys.executable, "-m", "pip", "--python", python, "install", "--no-compile"]
    run(*pip, "--constraint", ROOT / "requirements.lock", *wanted)
    steps = {step for _, body in RULES if f"envs/{environment}" in body for step in steps_of(body)}
    readers = [f"io.readers.{file.stem}" for file in ROOT.glob("scripts/hypnoflow/io/readers/*.py")]
    modules = ["workflow.runner", *steps, *(readers if "io.ingest" in steps else ())]
    run(python, "-c", "; ".join(f"import hypnoflow.{name}" for name in modules), cwd=ROOT / "scripts")
    return len(steps)


def test_each_environment_alone_imports_every_step_that_names_it(tmp_path):
    names = [file.name for file in ROOT.glob("envs/*.yaml")]
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(import_steps, [tmp_path] * len(names), names))
