"""A set may be rewritten while its handouts are out."""

import json
from pathlib import Path

import pytest

from tslearn.grading.editions import earlier_path
from tslearn.grading.handout import answer_key
from tslearn.grading.source import read_set, shipped_sets
from tslearn.grading.variant import student_variant

from .mock_class import FULL, Course

# For each edition of each shipped set, what one student's handout held when that edition was released.
RELEASED = json.loads(Path(__file__).with_name("released_editions.json").read_text("utf-8"))


def rewrite(course, keep=True):
    text = course.set.read_text("utf-8")
    if keep:
        earlier_path(course.source, 1).parent.mkdir()
        earlier_path(course.source, 1).write_text(text, "utf-8")
    text = text.replace("name: quiz", "name: quiz\nedition: 2").replace("long_run", "omega")
    course.set.write_text(text, "utf-8")
    course.source = read_set(course.set)


def test_handouts_are_graded_by_the_edition_that_most_of_the_class_had(tmp_path):
    course = Course(tmp_path, ["ann", "bob", "cat"])
    course.submit("ann", course.answered("ann"))
    course.submit("bob", course.essay_only("bob", "Because."))
    rewrite(course)
    course.submit("cat", course.essay_only("cat", "Because."))
    course.grade()
    assert course.marks("ann") == FULL
    assert course.record("cat").status == "mismatch"
    assert "of edition 2" in course.record("cat").reason


def test_the_new_edition_is_graded_by_its_own_source(tmp_path):
    course = Course(tmp_path, ["ann"])
    rewrite(course)
    course.submit("ann", course.answered("ann", {1: "omega = (1 - phi) ** -2"}))
    course.grade()
    assert course.marks("ann") == FULL


def test_an_edition_that_was_not_kept_is_refused_rather_than_marked_wrong(tmp_path):
    course = Course(tmp_path, ["ann"])
    course.submit("ann", course.answered("ann"))
    rewrite(course, keep=False)
    course.grade()
    assert course.record("ann").status == "mismatch"
    assert "'earlier'" in course.record("ann").reason


@pytest.mark.parametrize("edition", ["0", "two", "1.5"])
def test_an_edition_is_a_whole_number(tmp_path, edition):
    course = Course(tmp_path, ["ann"])
    course.set.write_text(f"---\nformat: 1\nname: quiz\nedition: {edition}\n---\n", "utf-8")
    with pytest.raises(ValueError, match="edition is a whole number"):
        read_set(course.set)


@pytest.mark.parametrize("path", shipped_sets(), ids=lambda path: path.stem)
def test_every_released_edition_of_a_shipped_set_still_gives_its_handouts(path):
    """If this fails after an edit, make a new edition as docs/problem-sets.md says, and record it."""
    latest = read_set(path)
    assert len(RELEASED[latest.name]) == latest.edition
    for edition, held in enumerate(RELEASED[latest.name], start=1):
        source = latest if edition == latest.edition else read_set(earlier_path(latest, edition))
        variant = student_variant(source, b"released", held["draws"])
        answers = " ".join(part.name for part in answer_key(variant, "s1").parts)
        assert (source.edition, variant.seal, answers) == (edition, held["seal"], held["answers"])
