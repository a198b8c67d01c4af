"""Grade one student's files."""

import hashlib
import threading
from dataclasses import dataclass, field, replace
from typing import Any

import tslearn
from tslearn.grading.dataflow import statements
from tslearn.grading.editions import require_edition
from tslearn.grading.handout import answer_key
from tslearn.grading.judge import Reply, judge
from tslearn.grading.key import Key
from tslearn.grading.process import Confinement
from tslearn.grading.records import Record
from tslearn.grading.runner import INTERPRETER, Run, defines, run_notebook
from tslearn.grading.secret import derive, fold, student_seed
from tslearn.grading.selfcheck import HANDOUT_FORMAT
from tslearn.grading.source import ProblemSet
from tslearn.grading.submissions import Entry, Submissions
from tslearn.grading.variant import ATTEMPTS, Variant, student_variant
from tslearn.grading.work import RefusedError, Work, read_work


@dataclass(frozen=True)
class Assessor:
    source: ProblemSet
    # The practice key: it has the same questions and names as every student's.
    outline: Key
    secret: bytes
    handed_in: Submissions
    confinement: Confinement
    stop: threading.Event = field(default_factory=threading.Event)

    def assess(self, student: str, entries: list[Entry], earlier: Record | None) -> Record:
        """Never raises on account of a submission. Returns `earlier` itself if that still holds."""
        notebooks = [entry for entry in entries if entry.is_notebook] or entries[:1]
        names = "; ".join(entry.name for entry in notebooks)
        if not notebooks:
            return Record(student, "missing", "No file was matched to this student.")
        try:
            data = self.handed_in.read(notebooks[0])
            if any(self.handed_in.read(other) != data for other in notebooks[1:]):
                reason = f"{len(notebooks)} different notebooks. Name the one to grade with --file."
                return Record(student, "duplicate", reason, names)
            fingerprint = self._fingerprint(student, names, data)
            if earlier is not None and earlier.fingerprint == fingerprint:
                return earlier
            record = replace(self._mark(student, read_work(data)), file=names, fingerprint=fingerprint)
        except RefusedError as error:
            status = "duplicate" if len(notebooks) > 1 else error.status
            return Record(student, status, str(error), names)
        except Exception as error:
            reason = f"The grader failed, and will try again when it is next run. {error}"
            return Record(student, "failed", reason, names)
        if len(notebooks) > 1 and record.status == "graded":
            return replace(record, status="duplicate", reason="Identical copies; one was marked.")
        return record

    def _fingerprint(self, student: str, names: str, data: bytes) -> str:
        content, limits = hashlib.sha256(data).hexdigest(), repr(self.confinement.limits)
        return derive(
            self.secret, student, names, content, self.source.digest, limits, tslearn.__version__
        ).hex()

    def _mark(self, student: str, work: Work) -> Record:
        stamps = [stamp for stamp in work.stamps if stamp["set"] == self.source.name]
        self._require_this_set(work, stamped=bool(stamps))
        require_edition(self.source, stamps)
        own = [stamp for stamp in stamps if fold(str(stamp.get("id"))) == fold(student)]
        with INTERPRETER:
            variant = self._variant(student, own)
            key, foreign = answer_key(variant, student), not own and _has_other_values(work, variant)
        code, prose = work.code(key), work.prose(key)
        untouched = all(text.strip() in map(str.strip, key.given) for text in code.values())
        run = Run() if untouched else run_notebook(code, key, self.confinement, self.stop)
        verdicts = {
            question.column: {
                part.name: judge(
                    part,
                    Reply(prose.get(question.number))
                    if part.kind == "written"
                    else replace(run.replies.get(part.name, Reply()), typed=False),
                )
                for part in question.parts
            }
            for question in key.questions
        }
        status, reason = "graded", ""
        if all(v.outcome == "blank" for parts in verdicts.values() for v in parts.values()):
            status, reason = "blank", "No question is answered."
        elif foreign or (stamps and not own):
            is_practice = bool(stamps) and stamps[0].get("id") is None
            whose = "the practice version" if is_practice else "a handout with someone else's values"
            status, reason = "wrong handout", f"This is {whose}. It was marked against this student's values."
        return Record(student, status, reason, verdicts=verdicts, problems=run.problems)

    def _require_this_set(self, work: Work, stamped: bool) -> None:
        for stamp in work.stamps[:1]:
            if isinstance(stamp.get("format"), int) and stamp["format"] > HANDOUT_FORMAT:
                raise RefusedError("unreadable", "Its handout was made by a newer tslearn. Upgrade.")
        code = [cell.text for cell in work.cells if cell.is_code and cell.text.strip()]
        names = [part.name for part in self.outline.parts if part.kind != "written"]
        found = sum(any(defines(text, name) for text in code) for name in names)
        if not stamped and work.stamps and found <= len(names) / 2:
            raise RefusedError("wrong set", f"This is a handout of {work.stamps[0]['set'][:40]}.")
        if not stamped and code and names and not found:
            raise RefusedError("wrong set", "It has none of this set's answers.")

    def _variant(self, student: str, stamps: list[dict[str, Any]]) -> Variant:
        """The seal shows that the key has the values that the handout had. It cannot be forged."""
        seed = student_seed(self.secret, self.source.name, student)
        if not stamps:
            return student_variant(self.source, seed)
        for stamp in stamps:
            draws = stamp.get("draws")
            if not isinstance(draws, list) or len(draws) != len(self.source.questions):
                continue
            if all(isinstance(draw, int) and 0 <= draw < ATTEMPTS for draw in draws):
                try:
                    variant = student_variant(self.source, seed, draws)
                except (
                    ValueError
                ):  # the practice version runs, so these draws are not ones that were released
                    continue
                if variant.seal == stamp.get("seal"):
                    return variant
        raise RefusedError(
            "mismatch",
            "Its values are not those that this secret and this source give. The secret is not the one "
            "used for the release, or the set's draws have changed since, or the handout's seal was edited.",
        )


def _has_other_values(work: Work, variant: Variant) -> bool:
    """Whether a notebook with no stamp sets most of the parameters, but never to this student's values."""
    program = statements(cell.text for cell in work.cells if cell.is_code)
    texts, names = {s.text for s in program}, {name for s in program for name in s.replaces}
    own = statements(line for question in variant.questions for line in question.drawn.values())
    return sum(s.replaces <= names and s.text not in texts for s in own) > len(own) / 2
