#!/usr/bin/env python3
"""Run the course with nothing installed but Python 3.11 or later.

    python3 course.py lab       open JupyterLab on your own copies of the notebooks
    python3 course.py test      run the unit tests, the notebooks and the browser tests
    python3 course.py --help    list the other commands: book, slides, release, check, grade

The first run installs pinned versions into .course-env, beside this file. Delete it to start afresh.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".course-env"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"


def fingerprint(pins: str) -> str:
    """Changes when the pins or the project's metadata change, or when the folder is moved."""
    files = (ROOT / "requirements" / f"{pins}.txt", ROOT / "pyproject.toml")
    return hashlib.sha256(os.fsencode(ROOT) + b"".join(path.read_bytes() for path in files)).hexdigest()


def set_up(pins: str) -> None:
    """Install requirements/<pins>.txt and this checkout, unless that is done already."""
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text() in (fingerprint(pins), fingerprint("dev")):
        return
    print(f"Installing the course into {ENVIRONMENT}. This takes a few minutes, once.", flush=True)
    STAMP.unlink(missing_ok=True)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--quiet"]
    if not PYTHON.exists() or subprocess.run([*pip, "--version"], capture_output=True).returncode:
        shutil.rmtree(ENVIRONMENT, ignore_errors=True)
        if subprocess.run([sys.executable, "-m", "venv", str(ENVIRONMENT)]).returncode:
            sys.exit("Python could not make an environment. On Debian or Ubuntu, install python3-venv.")
    for what in (["-r", f"requirements/{pins}.txt"], ["--no-build-isolation", "--editable", "."]):
        if subprocess.run([*pip, "install", "--no-deps", *what], cwd=ROOT).returncode:
            sys.exit(
                "The installation stopped; pip's message is above. Check the network and run this again."
            )
    link_by_relative_path()
    STAMP.write_text(fingerprint(pins))


def link_by_relative_path() -> None:
    """pip writes this folder's path in UTF-8, whose accents Python before 3.13 can misread on Windows."""
    for pattern in ("Lib/site-packages", "lib/*/site-packages"):
        for link in ENVIRONMENT.glob(f"{pattern}/*tslearn.pth"):
            link.write_text(os.path.relpath(ROOT, link.parent) + "\n")


def activated() -> dict[str, str]:
    """The environment's commands come first, so that `tslearn` and `pip` work in the lab's terminal."""
    return {**os.environ, "PATH": os.pathsep.join([str(PYTHON.parent), os.environ.get("PATH", os.defpath)])}


def test(extra: list[str]) -> int:
    """Every suite runs, even after a failure. Arguments, if any, go to a single pytest run instead."""
    suites = [
        ["-n", "auto", "--dist", "worksteal", "--doctest-modules", "tslearn", "tests", "-m", "not browser"],
        ["-n", "auto", "--dist", "loadscope", "--nbval", "--nbval-current-env", "notebooks"],
        ["-n", "auto", "--dist", "loadfile", "tests/browser"],
    ]
    settings = {**activated(), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"}
    pytest = [str(PYTHON), "-m", "pytest", "-q", "-rfEs"]
    runs = [
        subprocess.run([*pytest, *suite], cwd=ROOT, env=settings) for suite in ([extra] if extra else suites)
    ]
    return int(any(run.returncode for run in runs))


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"The course needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments:
        print(__doc__)
        return 2
    set_up("dev" if arguments[0] == "test" else "course")
    if arguments[0] == "test":
        return test(arguments[1:])
    command = [str(PYTHON), "-P", "-m", "tslearn.cli", *arguments]
    if os.name != "nt":
        os.execve(PYTHON, command, activated())
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl+C is for the command, which stops in its own way
    return subprocess.run(command, env=activated()).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
