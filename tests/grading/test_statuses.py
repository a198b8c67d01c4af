"""Submissions that cannot simply be marked, and the guards on a run. None of these needs a kernel."""

import json
import os
import zipfile

import pytest

from tslearn.grading import batch, limits, runner
from tslearn.grading.handout import notebook_text
from tslearn.grading.kernel import KernelError
from tslearn.grading.secret import create_secret
from tslearn.grading.variant import practice_variant

from .mock_class import Course, code_cell, read_csv


@pytest.fixture
def course(tmp_path):
    return Course(tmp_path, ["ann"])


def notebook(*cells, **metadata):
    return {"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": list(map(code_cell, cells))}


def test_each_trouble_has_its_own_status_and_none_is_a_silent_zero(tmp_path):
    statuses = {
        "fine": "awaiting marks",
        "untouched": "blank",
        "cut": "unreadable",
        "pdf": "unreadable",
        "absent": "missing",
        "twice": "duplicate",
        "other": "wrong set",
        "unrelated": "wrong set",
        "long": "too large",
        "future": "unreadable",
    }
    course = Course(tmp_path, statuses)
    course.submit("fine", course.essay_only("fine", "Because."))
    course.submit("untouched", course.handout("untouched"))
    course.submit("cut", json.dumps(course.handout("cut")).encode()[:900])
    course.submit("pdf", b"%PDF-1.7", "quiz-pdf.pdf")
    course.submit("twice", course.essay_only("twice", "One."))
    course.submit("twice", course.essay_only("twice", "Two."), "quiz-twice (1).ipynb")
    course.submit("other", notebook("omega = 3", tslearn={"format": 1, "set": "ps05", "id": "other"}))
    course.submit("unrelated", notebook("print('hello')"))
    course.submit("long", notebook(*["pass"] * (limits.NOTEBOOK_CELLS + 1)))
    course.submit("future", notebook("long_run = 1", tslearn={"format": 2, "set": "quiz"}))
    course.submit("nobody", course.handout("absent"), "homework.ipynb")

    assert course.grade() == 0
    rows = read_csv(course.out / "grades.csv")
    assert list(rows[0]) == ["id", "q1", "q2", "q3", "q4", "q5", "q6", "total", "status"]
    assert {row["id"]: row["status"] for row in rows} == statuses
    assert [row["id"] for row in rows if row["total"]] == ["fine", "untouched"]
    assert "homework.ipynb" in (course.out / "summary.html").read_text(encoding="utf-8")

    course.grade(chosen=["twice=quiz-twice (1).ipynb", "absent=homework.ipynb"])
    assert course.record("twice").verdicts["q6"]["written"].yours == "Two."
    assert course.row("absent")["status"] == "blank"


@pytest.mark.parametrize(
    "content",
    [b"", b"[]", b"\xff\xfe\x00", b"[" * 100_000, b'{"nbformat": 4, "cells": [1]}', b'{"nbformat": 9}'],
    ids=["empty", "list", "binary", "nested", "cell", "version"],
)
def test_malformed_files_are_unreadable(course, content):
    course.submit("ann", content)
    course.grade()
    assert course.row("ann")["status"] == "unreadable"


def test_identical_copies_are_marked_once_and_flagged(course):
    for name in ("quiz-ann.ipynb", "quiz-ann-1.ipynb"):
        course.submit("ann", course.essay_only("ann", "Because."), name)
    course.grade()
    assert (course.row("ann")["status"], course.row("ann")["total"]) == ("duplicate", "0")
    (course.inbox / "quiz-ann-1.ipynb").unlink()
    course.grade()
    assert course.row("ann")["status"] == "awaiting marks"


def test_the_practice_version_is_flagged(course):
    practice = notebook_text(practice_variant(course.source), None)
    course.submit("ann", practice.replace("*(Write your answer here.)*", "Because.").encode())
    course.grade()
    assert course.row("ann")["status"] == "wrong handout"


def test_a_classmates_values_are_flagged_even_with_the_stamp_removed(course):
    theirs = course.essay_only("bob", "Because.")
    theirs["metadata"] = {}
    theirs["cells"] = [cell for cell in theirs["cells"] if "load_checks" not in "".join(cell["source"])]
    theirs["cells"].append(code_cell("long_run = 2"))
    course.submit("ann", theirs)
    course.grade()
    assert course.row("ann")["status"] == "wrong handout"


@pytest.mark.parametrize("change", ["secret", "draw"])
def test_another_secret_or_other_draws_give_no_marks_rather_than_wrong_ones(course, change):
    course.submit("ann", course.answered("ann"))
    if change == "secret":
        course.secret.unlink()
        create_secret(course.secret)
    else:
        course.set.write_text(
            course.set.read_text("utf-8").replace("pick(0.3, 0.9,", "pick(0.1, 0.2,"), "utf-8"
        )
    course.grade()
    assert (course.row("ann")["status"], course.row("ann")["total"]) == ("mismatch", "")


def test_marking_added_after_the_release_leaves_each_students_values_alone(course):
    course.submit("ann", course.essay_only("ann", "Because."))
    hers = course.variant("ann").questions[0].drawn["phi"].replace("=", "!=")
    text = course.set.read_text("utf-8").replace('number("long_run"', f'require({hers})\nnumber("long_run"')
    course.set.write_text(text, "utf-8")
    course.grade()
    assert course.row("ann")["status"] == "awaiting marks"


def test_text_corrected_after_the_release_is_not_taken_for_an_answer(course):
    course.submit("ann", course.handout("ann"))
    course.set.write_text(course.set.read_text("utf-8").replace("Say why.", "Explain."), "utf-8")
    course.grade()
    assert course.row("ann")["status"] == "blank"


def test_the_graders_own_failure_is_not_the_students(course, monkeypatch):
    def fail(*arguments):
        raise KernelError("The kernel did not start.")

    monkeypatch.setattr(runner, "Kernel", fail)
    course.submit("ann", course.answered("ann"))
    assert course.grade() == 1
    assert (course.row("ann")["status"], course.row("ann")["total"]) == ("failed", "")
    assert course.record("ann").fingerprint == ""


def test_without_bubblewrap_the_grader_says_what_is_exposed_and_asks_for_a_flag(course, monkeypatch, capsys):
    monkeypatch.setattr(batch, "sandbox_problem", lambda: "bubblewrap is not installed")
    course.submit("ann", course.handout("ann"))
    with pytest.raises(ValueError, match=r"not installed.*secret.*network.*--no-sandbox"):
        course.grade(sandbox=True)
    assert not course.out.exists()
    assert course.grade(sandbox=False) == 0
    assert "runs as you" in capsys.readouterr().err


def test_grading_never_invents_a_secret_or_writes_among_the_submissions(course):
    course.submit("ann", course.handout("ann"))
    with pytest.raises(ValueError, match="no course secret"):
        course.grade(secret=course.folder / "elsewhere.json")
    course.out = course.inbox / "out"
    with pytest.raises(ValueError, match="inside the submissions"):
        course.grade()


def test_archive_paths_stay_inside_and_oversized_members_are_not_read(tmp_path):
    course = Course(tmp_path, ["ann", "bob", "cat", "dan"])
    archive = tmp_path / "in" / "all.zip"
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr("../quiz-ann.ipynb", json.dumps(course.handout("ann")))
        file.writestr(f"{tmp_path}/quiz-bob.ipynb", json.dumps(course.handout("bob")))
        file.writestr("quiz-cat.ipynb", b" " * (limits.NOTEBOOK_BYTES + 1))
        file.writestr("all/quiz-dan.ipynb", json.dumps(course.handout("dan")))
        file.writestr("__MACOSX/all/._quiz-dan.ipynb", b"\0")
    course.grade(archive)
    statuses = [row["status"] for row in read_csv(course.out / "grades.csv")]
    assert statuses == ["unreadable", "unreadable", "too large", "blank"]
    assert "the limit is 20 MB" in course.record("cat").reason
    assert list(tmp_path.rglob("*.ipynb")) == []


def test_oversized_and_damaged_archives_are_refused(course, monkeypatch):
    archive = course.folder / "all.zip"
    with zipfile.ZipFile(archive, "w") as file:
        for number in range(6):
            file.writestr(f"{number}.ipynb", "")
    monkeypatch.setattr("tslearn.grading.submissions.ARCHIVE_FILES", 5)
    with pytest.raises(ValueError, match="more than 5 files"):
        course.grade(archive)
    monkeypatch.setattr("tslearn.grading.submissions.ARCHIVE_BYTES", 100)
    with pytest.raises(ValueError, match=r"is over \d+ MB"):
        course.grade(archive)
    archive.write_bytes(archive.read_bytes()[:50])
    with pytest.raises(ValueError, match="not a folder or a readable zip"):
        course.grade(archive)


@pytest.mark.skipif(os.name == "nt", reason="making a link needs special rights")
def test_a_link_is_not_followed(course):
    elsewhere = course.folder / "elsewhere.ipynb"
    elsewhere.write_text(json.dumps(course.handout("ann")))
    (course.inbox / "quiz-ann.ipynb").symlink_to(elsewhere)
    course.grade()
    assert course.row("ann")["status"] == "unreadable"
