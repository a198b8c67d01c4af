"""Handouts outlive a rewriting of their set: each edition's source is kept, and the grader finds it."""

from collections import Counter
from pathlib import Path
from typing import Any

from tslearn.grading.source import ProblemSet, read_set
from tslearn.grading.submissions import Entry, Submissions
from tslearn.grading.work import RefusedError, read_work


def edition_of(stamp: dict[str, Any]) -> int:
    """A handout that names no edition is of the first."""
    edition = stamp.get("edition")
    return edition if isinstance(edition, int) and 1 <= edition < 1000 else 1


def earlier_path(source: ProblemSet, edition: int) -> Path:
    """Where an earlier edition is kept: quiz.md has its first in earlier/quiz.1.md."""
    return source.path.parent / "earlier" / f"{source.path.stem}.{edition}.md"


def edition_handed_out(source: ProblemSet, handed_in: Submissions) -> ProblemSet:
    """The edition that most of the submissions were made from, the later in a tie, if it has been kept."""
    if source.edition == 1:
        return source
    votes = Counter(edition for entry in handed_in.entries for edition in _claim(source, handed_in, entry))
    edition = max(votes, key=lambda each: (votes[each], each), default=source.edition)
    if edition >= source.edition or not (path := earlier_path(source, edition)).is_file():
        return source
    earlier = read_set(path)
    if (earlier.name, earlier.edition) != (source.name, edition):
        raise ValueError(f"{path} should be edition {edition} of {source.name}, but its header disagrees.")
    print(f"These handouts are of edition {edition}, so they are graded by {path}.")
    return earlier


def require_edition(source: ProblemSet, stamps: list[dict[str, Any]]) -> None:
    """Refuse a handout whose questions are not those being graded."""
    editions = [edition_of(stamp) for stamp in stamps]
    if editions and source.edition not in editions:
        raise RefusedError(
            "mismatch",
            f"This handout is of edition {editions[0]} of the set, and the class was graded by edition "
            f"{source.edition}. Grade it apart from the others, with another --out. An earlier edition's "
            "source must be in the folder 'earlier' beside the set's; a later one needs the newer source.",
        )


def _claim(source: ProblemSet, handed_in: Submissions, entry: Entry) -> list[int]:
    try:
        stamps = read_work(handed_in.read(entry)).stamps if entry.is_notebook else []
    except RefusedError:  # reported when the submission is graded
        return []
    return [edition_of(stamp) for stamp in stamps if stamp["set"] == source.name][:1]
