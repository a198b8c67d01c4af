"""Sources, handouts and the secret."""

import json
import os
import re
import stat
from pathlib import Path

import pytest

from tslearn.cli import main
from tslearn.grading.audit import audit
from tslearn.grading.handout import answer_key
from tslearn.grading.marking import overlap
from tslearn.grading.release import practice_notebooks, release
from tslearn.grading.secret import read_secret
from tslearn.grading.selfcheck import unpack
from tslearn.grading.source import find_set, read_set, shipped_sets
from tslearn.grading.variant import practice_variant, student_variant
from tslearn.grading.work import read_work

from .mock_class import QUIZ


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_text("id\nann\nbob\n")
    return tmp_path


def edited(tmp_path, old, new):
    text = QUIZ.read_text("utf-8")
    assert old in text
    (tmp_path / "edited.md").write_text(text.replace(old, new, 1), "utf-8")
    return tmp_path / "edited.md"


def test_a_release_is_personal_repeatable_and_gives_nothing_away(folder):
    assert main(["release", str(QUIZ), "--roster", "roster.csv", "--out", "first"]) == 0
    again = release(QUIZ, Path("roster.csv"), Path("second"))
    assert [path.name for path in again] == ["quiz-ann.ipynb", "quiz-bob.ipynb"]
    assert [path.read_bytes() for path in again] == [Path("first", path.name).read_bytes() for path in again]

    secret = Path("tslearn-secret.json")
    assert os.name == "nt" or stat.S_IMODE(secret.stat().st_mode) == 0o600
    ann, bob = (read_work(path.read_bytes()) for path in again)
    checks = unpack(ann.packed_checks)
    assert checks.given != unpack(bob.packed_checks).given
    content = again[0].read_text("utf-8") + repr(checks)
    for private in (
        read_secret(secret).hex(),
        "12345.678",
        "(1 - phi) ** 2",
        "Square the sum",
        "sound reason",
    ):
        assert private not in content
    assert next(part for part in checks.parts if part.kind == "choice").right is None


def test_a_release_never_overwrites_work_or_sits_beside_the_secret(folder):
    ann, bob = release(QUIZ, Path("roster.csv"), Path("out"))
    ann.write_text("my work")
    bob.unlink()
    with pytest.raises(ValueError, match=r"quiz-ann\.ipynb exists and differs"):
        release(QUIZ, Path("roster.csv"), Path("out"))
    assert (ann.read_text(), bob.exists()) == ("my work", False)
    with pytest.raises(ValueError, match="share a folder with the course secret"):
        release(QUIZ, Path("roster.csv"), Path())


@pytest.mark.parametrize(("content", "error"), [("{", "damaged"), ('{"format": 2}', "format 2")])
def test_a_secret_that_cannot_be_read_is_not_replaced(folder, content, error):
    Path("tslearn-secret.json").write_text(content)
    with pytest.raises(ValueError, match=error):
        release(QUIZ, Path("roster.csv"), Path("out"))
    assert Path("tslearn-secret.json").read_text() == content


def test_the_practice_version_needs_no_secret_and_is_the_one_the_lab_offers(folder):
    (path,) = release("6", None, Path())
    offered = practice_notebooks()
    assert len(offered) == len(shipped_sets())
    assert offered[path.name] == path.read_text("utf-8")
    assert json.loads(offered[path.name])["metadata"]["tslearn"]["format"] == 1
    assert not Path("tslearn-secret.json").exists()


def test_no_draw_lets_a_mistake_or_the_practice_answer_pass_for_right():
    source = read_set(QUIZ)
    practice = answer_key(practice_variant(source), None).parts[2]
    variants = [student_variant(source, bytes([seed])) for seed in range(60)]
    # Near a cutoff of zero the two tails coincide, so some draws must have been rejected.
    assert any(variant.draws[2] for variant in variants)
    for part in (variant.questions[2].question.parts[0] for variant in variants):
        assert not overlap(part.right, part.mistakes[0])
        assert not overlap(part.right, practice.right)
    assert {variant.questions[4].question.parts[0].right.value for variant in variants} == set("abcd")


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        ("format: 1", "format: 2", "has format 2"),
        ("format: 1\n", "", "must start with"),
        ("python draw", "python drew", "line 16: a block here is one of"),
        ("long_run = 1 / (1 - phi) ** 2", "long_run = 1 / (1 - psi)", "line 36: NameError"),
        ("long_run / (2 * np.pi)", "long_run", "'the right answer' and 'lost 2π' cannot be told apart"),
        ("long_run = 1 / (1 - phi) ** 2", "long_run = 4.0", "must depend on what is drawn"),
        ("cutoff = pick", "phi = 1\ncutoff = pick", "question 3 uses the name phi"),
        ("_hidden = 12345.678", "model = ts.ARMA()", "cannot be written into a handout"),
        ("credit=0.5", "credit=5", "between 0 and 1"),
    ],
)
def test_a_fault_in_a_source_is_named(tmp_path, old, new, error):
    with pytest.raises(ValueError, match=error):
        student_variant(read_set(edited(tmp_path, old, new)), b"seed")


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (
            "size=40_000) > cutoff",
            "size=40_000) > cutoff + 1",
            "tail_rate: the worked solution does not earn",
        ),
        ("1 / (1 - phi) ** 2", "ts.ARMA(ar=[phi]).long_run_variance()", "asks for your own code"),
        ("mean_spots = ...", "mean_spots = spots.mean()", "mean_spots is not blank"),
        ("reason = ...", "because = ...", "reason is in no answer block"),
        ("pick(0.3, 0.9, 0.001)", "pick(0.3, 0.4, 0.1)", "a classmate's answer is usually right"),
    ],
)
def test_the_authors_check_finds_a_flawed_set(tmp_path, old, new, fault):
    assert fault in " ".join(audit(read_set(edited(tmp_path, old, new)), students=3, solved=1))


def test_the_manuals_example_is_a_sound_set(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "problem-sets.md").read_text("utf-8")
    (tmp_path / "quiz.md").write_text(re.search(r"`{5}markdown\n(.*?)`{5}", manual, re.DOTALL)[1], "utf-8")
    assert main(["check", str(tmp_path / "quiz.md")]) == 0


def test_an_unknown_set():
    with pytest.raises(ValueError, match=r"no set 99\. The shipped sets are .*6"):
        find_set("99")
