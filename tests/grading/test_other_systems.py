"""What grading meets on other machines, imitated on this one."""

import os
import subprocess
import sys
import tempfile
import threading

from tslearn.grading import process
from tslearn.grading.kernel import Kernel
from tslearn.grading.release import release

from .mock_class import FULL, LIMITS, QUIZ, Course, needs_sandbox


def test_without_signals_an_endless_loop_still_costs_only_its_question(tmp_path, monkeypatch):
    monkeypatch.setattr(process, "_HAS_SIGNALS", False)
    monkeypatch.setattr("tslearn.grading.kernel._GRACE_SECONDS", 0.1)
    course = Course(tmp_path, ["ann"])
    course.submit("ann", course.answered("ann", {3: "while True:\n    pass"}))
    course.grade(sandbox=False)
    assert course.marks("ann") == FULL | {"q3": "0"}
    assert "ran for more than 1.5 seconds" in course.feedback("ann")


@needs_sandbox
def test_a_temporary_folder_too_deep_for_a_socket_does_no_harm(tmp_path, monkeypatch):
    deep = tmp_path / ("scratch " * 12)
    deep.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(deep))
    kernel = Kernel(process.Confinement(LIMITS, sandboxed=True), threading.Event())
    try:
        assert kernel.run("1 / 0", 10).exception == "ZeroDivisionError"
    finally:
        kernel.close()


def test_a_source_with_windows_line_ends_and_a_narrow_console(tmp_path):
    (tmp_path / "quiz.md").write_bytes(QUIZ.read_bytes().replace(b"\n", b"\r\n"))
    command = [sys.executable, "-X", "warn_default_encoding", "-m", "tslearn.cli", "release", "quiz.md"]
    narrow = os.environ | {"PYTHONIOENCODING": "cp1252"}
    shown = subprocess.run([*command, "--out", "Δ"], cwd=tmp_path, env=narrow, capture_output=True)
    assert (shown.returncode, shown.stderr) == (0, b"")
    [expected] = release(QUIZ, None, tmp_path)
    assert (tmp_path / "Δ" / expected.name).read_bytes() == expected.read_bytes()
