"""Set up .venv from the lock file, then run the demo or the tests. It needs nothing but Python."""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "setup": ["hypnoflow", "--version"],
    "demo": ["hypnoflow", "run"],
    "test": ["pytest", "--numprocesses", "auto"],
}


def set_up() -> None:
    """Does nothing while the environment matches the lock file."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml"))
    wanted, stamp = hashlib.sha256(recipe + bytes(ROOT)).hexdigest(), ENVIRONMENT / "installed-from"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {ENVIRONMENT}; this takes a few minutes, once.", flush=True)
    if not PYTHON.exists() or not PYTHON.with_stem("pip").exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps"]
    subprocess.run([*install, "--requirement", str(ROOT / "requirements.lock")], check=True)
    subprocess.run([*install, "--no-build-isolation", "--editable", str(ROOT)], check=True)
    stamp.write_text(wanted)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("flags", nargs=argparse.REMAINDER, help="passed on to hypnoflow run or pytest")
    options = parser.parse_args()
    if not (3, 11) <= sys.version_info[:2] <= (3, 13):
        sys.exit(f"The lock file is for Python 3.11 to 3.13, and this is {sys.version.split()[0]}.")
    try:
        set_up()
    except subprocess.CalledProcessError:
        sys.exit("The installation failed; the cause is above. Run the same command to try again.")
    # Each job is a new process, and would compile the package again where bytecode is not cached by itself.
    subprocess.run([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "scripts" / "hypnoflow")], check=False)
    command = [str(PYTHON), "-m", *TASKS[options.task], *options.flags]
    return subprocess.run(command, cwd=ROOT, check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
