"""`tslearn grade`: mark a class."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from tslearn.grading.assess import Assessor
from tslearn.grading.editions import edition_handed_out
from tslearn.grading.handout import answer_key
from tslearn.grading.identity import Matches, match_files
from tslearn.grading.limits import Limits
from tslearn.grading.output import OutputFolder
from tslearn.grading.process import Confinement, warm_caches
from tslearn.grading.records import load_record, save_record
from tslearn.grading.release import check_site
from tslearn.grading.roster import read_roster
from tslearn.grading.sandbox import NOT_ISOLATED, sandbox_problem
from tslearn.grading.secret import SECRET_FILE, read_secret
from tslearn.grading.source import find_set
from tslearn.grading.submissions import Entry, Submissions
from tslearn.grading.variant import practice_variant
from tslearn.grading.work import RefusedError, read_work

_INTERRUPTED = 130


def grade(
    name: str | Path,
    submissions: Path,
    roster: Path,
    out: Path,
    *,
    secret: Path = Path(SECRET_FILE),
    site: str = "",
    jobs: int | None = None,
    chosen: Sequence[str] = (),
    sandbox: bool = True,
    limits: Limits | None = None,
) -> int:
    """Write marks and feedback into `out`. Returns 0, or 1 if the grader itself failed on some submission."""
    source, students, key = find_set(name), read_roster(roster), read_secret(secret)
    check_site(site)
    if out.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(f"--out {out} is inside the submissions, which are never changed. Put it elsewhere.")
    _confirm_isolation(sandbox)
    hidden = (source.path, source.path.parent, secret, roster, submissions, out, Path.cwd())
    confinement = Confinement(limits or Limits(), sandbox, tuple(path.resolve() for path in hidden))
    with Submissions(submissions) as handed_in:
        if not handed_in.entries:
            raise ValueError(f"{submissions} holds no files.")
        source = edition_handed_out(source, handed_in)
        outline = answer_key(practice_variant(source), None, site)
        matches = match_files(handed_in, students, source.name, list(chosen))
        folder = OutputFolder(out, outline, students)
        try:
            _assess_all(Assessor(source, outline, key, handed_in, confinement), matches, folder, jobs)
        except KeyboardInterrupt:
            print("\nInterrupted. Run the same command again to carry on.", file=sys.stderr)
            return _INTERRUPTED
        strangers = {entry.name: _hint(handed_in, entry) for entry in matches.unmatched if entry.is_notebook}
    summary = folder.write_reports(strangers)
    for stranger, hint in strangers.items():
        print(f"Not on the roster: {stranger!r}. {hint}")
    print(f"{summary.counts}.\nMarks: {out / 'grades.csv'}. Start with {out / 'summary.html'}.")
    if summary.statuses["awaiting marks"]:
        print(f"Totals lack the written marks. Enter them in {out / 'written.csv'}, and run this again.")
    if summary.statuses["mismatch"]:
        print(f"Some handouts do not match. Is {secret} the secret that they were released with?")
    return 1 if summary.statuses["failed"] else 0


def _confirm_isolation(sandbox: bool) -> None:
    if not sandbox:
        print(NOT_ISOLATED, file=sys.stderr)
    elif problem := sandbox_problem():
        raise ValueError(f"No sandbox: {problem}. {NOT_ISOLATED} To grade all the same, add --no-sandbox.")


def _assess_all(assessor: Assessor, matches: Matches, folder: OutputFolder, jobs: int | None) -> None:
    def work(student: str) -> str:
        earlier = load_record(folder.record_path(student))
        record = assessor.assess(student, matches.files[student], earlier)
        if record is earlier:
            return f"{student}: {record.status} (unchanged)"
        save_record(folder.record_path(student), record)
        return f"{student}: {record.status}" + f". {record.reason}" * (record.status == "failed")

    warm_caches()
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    # Threads are enough: the work is done in the kernels.
    pool, terminal = ThreadPoolExecutor(jobs or min(cores, 8)), sys.stdout
    try:
        futures = [pool.submit(work, student) for student in matches.files]
        for count, future in enumerate(as_completed(futures), 1):
            # Not to sys.stdout, which is redirected while a set's own code runs.
            print(f"[{count}/{len(futures)}] {future.result()}", file=terminal, flush=True)
    finally:
        assessor.stop.set()
        pool.shutdown(cancel_futures=True)


def _hint(handed_in: Submissions, entry: Entry) -> str:
    try:
        stamps = read_work(handed_in.read(entry)).stamps
    except RefusedError as error:
        return str(error)
    claim = f"It says that it was made for {str(stamps[0].get('id'))[:80]!r}. " if stamps else ""
    return f"{claim}If you know whose it is, add --file ID=NAME."
