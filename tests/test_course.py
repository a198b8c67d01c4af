"""The bootstrap script, with the installer replaced by a recorder."""

import importlib.util
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).parents[1]


def load(folder):
    """A copy of the script, in a folder of its own."""
    shutil.copytree(ROOT / "requirements", folder / "requirements")
    for name in ("course.py", "pyproject.toml"):
        shutil.copy(ROOT / name, folder)
    spec = importlib.util.spec_from_file_location("course", folder / "course.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


@pytest.fixture
def course(tmp_path, monkeypatch):
    module = load(tmp_path / "a folder")
    module.calls, module.failing = [], None

    def run(command, **_):
        module.calls.append(command)
        if "venv" in command:
            module.PYTHON.parent.mkdir(parents=True)
            module.PYTHON.touch()
        return subprocess.CompletedProcess(command, int(module.failing in command))

    monkeypatch.setattr(subprocess, "run", run)
    return module


def installs(course):
    return [command[-1] for command in course.calls if "-r" in command]


def test_installs_once_and_again_when_the_pins_change(course):
    for pins in ("course", "course", "dev", "course"):
        course.set_up(pins)
    assert installs(course) == ["requirements/course.txt", "requirements/dev.txt"]
    (course.ROOT / "requirements" / "dev.txt").write_text("numpy==9")
    course.set_up("dev")
    assert len(installs(course)) == 3


def test_a_failed_installation_is_tried_again(course):
    course.failing = "--editable"
    with pytest.raises(SystemExit, match="installation stopped"):
        course.set_up("course")
    course.failing = None
    course.set_up("course")
    assert len(installs(course)) == 2


def test_one_failing_suite_fails_the_command_and_the_rest_still_run(course):
    assert course.main(["test"]) == 0
    course.failing = "--nbval"
    assert course.main(["test"]) == 1
    assert "tests/browser" in course.calls[-1]


def test_the_checkout_is_found_from_a_folder_with_accents_whatever_the_systems_encoding(tmp_path):
    course = load(tmp_path / "José Ávila")
    venv.create(course.ENVIRONMENT, symlinks=os.name != "nt")
    (course.ROOT / "marker.py").write_text("print('found')")
    [packages] = {path.resolve() for path in course.ENVIRONMENT.glob("**/site-packages")}
    (packages / "_tslearn.pth").write_text(str(course.ROOT), "utf-8")
    course.link_by_relative_path()
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    shown = subprocess.run([course.PYTHON, "-P", "-c", "import marker"], env=ascii_only, capture_output=True)
    assert shown.stdout.strip() == b"found", shown.stderr


@pytest.mark.parametrize(("system", "commands"), [("posix", "bin"), ("nt", "Scripts")])
def test_a_command_runs_in_the_environment_with_its_programs_on_the_path(
    system, commands, tmp_path, monkeypatch
):
    started = []

    def start(command, env):
        started.append((command, env))
        raise SystemExit

    posing = SimpleNamespace(**vars(os) | {"name": system, "execve": lambda _, *rest: start(*rest)})
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "os", posing)
        course = load(tmp_path / "a folder")
    course.set_up = lambda pins: None
    course.subprocess = SimpleNamespace(run=start if system == "nt" else None)
    course.signal = SimpleNamespace(SIGINT=2, signal=lambda *_: None)
    with pytest.raises(SystemExit):
        course.main(["lab", "--dir", "my work"])
    [(command, env)] = started
    assert Path(command[0]).parent == course.ENVIRONMENT / commands
    assert command[-3:] == ["lab", "--dir", "my work"]
    assert env["PATH"].startswith(str(course.ENVIRONMENT / commands) + os.pathsep)
